package dev.nudge.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.nudge.bandit.AdaptivePolicy;
import dev.nudge.bandit.Axis;
import dev.nudge.bandit.Box;
import dev.nudge.bandit.ContextSpace;
import dev.nudge.bandit.Learner;
import dev.nudge.bandit.Policy;
import dev.nudge.bandit.RewardRules;
import dev.nudge.bandit.UniformPolicy;
import dev.nudge.bandit.internal.StoredFormatException;
import dev.nudge.cli.config.ConfigFile;
import dev.nudge.cli.config.UsageException;
import dev.nudge.cluster.Deployment;
import dev.nudge.events.Context;
import dev.nudge.events.Reward;
import dev.nudge.sandbox.Registry;
import dev.nudge.schemas.DeadLetter;
import dev.nudge.schemas.EventSerdes;
import dev.nudge.schemas.Topic;
import dev.nudge.schemas.internal.registry.RegistryClient;
import dev.nudge.streams.agent.TopAgents;
import dev.nudge.streams.decision.Decision;
import dev.nudge.streams.decision.DecisionId;
import dev.nudge.streams.learning.UpgradeJournal;
import dev.nudge.streams.ledger.Account;
import dev.nudge.streams.ledger.DeadLetterCounts;
import dev.nudge.streams.ledger.History;
import dev.nudge.streams.ledger.Terms;
import dev.nudge.streams.messaging.HopFormat;
import dev.nudge.streams.settings.SettingsEntry;
import java.io.IOException;
import java.io.StringReader;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Nudge's own parsers may fail only with their own errors. A normal run replays the seeds; with {@code JAZZER_FUZZ=1}
 * and one method named, Jazzer searches for more.
 */
class ParsersFuzzTest {
    private static final Path ROOT = Path.of(System.getProperty("nudge.root"));
    private static final String TIME = "45s";
    private static final String FOREIGN_CONTEXT = """
{'type':'record','name':'Row','fields':[{'name':'CAMPAIGN','type':['null','string']},{'name':'eventId','type':'long'},
{'name':'features','type':['null',{'type':'array','items':{'type':'record','name':'Pair','fields':[{'name':'key','type':'string'},
{'name':'value','type':{'type':'bytes','logicalType':'decimal','precision':4,'scale':2}}]}}]},
{'name':'segments','type':['null',{'type':'map','values':['null','boolean','float','bytes','Row']}]}]}""";
    private static final Rules RULES = new Rules();

    /** What the decoders need around them, made once. */
    private static final class Rules {
        final ContextSpace contexts = new ContextSpace(List.of(new Axis("x", 0, 1)), Map.of());
        final Box arms = new Box(List.of(new Axis("a", 0, 1)));
        final RewardRules reward = new RewardRules(0, 1);
        final List<Policy> policies = List.of(
                new UniformPolicy(contexts, arms, reward, 0.1, 1, null),
                new AdaptivePolicy(contexts, arms, reward, 2, 1));
    }

    private static EventSerdes events;
    private static Registry registry;
    private static int foreignId;

    @BeforeAll
    static void start(@TempDir Path folder) {
        registry = new Registry(folder.resolve("schemas.json"), 0);
        events = new Deployment("n", Map.of("schema.registry.url", registry.url())).serdes();
        Topic.ALL.forEach(events::register);
        foreignId = new RegistryClient(Map.of("schema.registry.url", registry.url()))
                .register("foreign", new Schema.Parser().parse(FOREIGN_CONTEXT.replace('\'', '"')))
                .id();
    }

    @AfterAll
    static void stop() {
        registry.close();
    }

    static Stream<byte[]> wireSeeds() {
        return Stream.of(
                events.record(Topic.CONTEXTS, new Context("c", "e", "a", Map.of("x", 1.0), Map.of("s", "v")))
                        .value(),
                events.record(Topic.REWARDS, new Reward("d", true, 1.0, "r")).value());
    }

    static Stream<byte[]> inputSeeds() {
        return Stream.of(
                json(
                        "{'campaign':'c','EVENTID':1,'features':{'x':'1.5','y':null},'segments':[{'key':'s','value':true}],'excludedItems':['a',2]}"),
                json("{'schema':{},'payload':{'decisionId':'d','accepted':true,'reward':NaN}}"),
                HexFormat.of().parseHex("0202630202020278" + "0400fa" + "0000"));
    }

    /** The bytes as JSON, and as a value of a foreign schema. Neither way waits for the registry. */
    @MethodSource("inputSeeds")
    @FuzzTest(maxDuration = TIME)
    void inputs(byte[] bytes) {
        wireFraming(ByteBuffer.allocate(5 + bytes.length)
                .put((byte) 0)
                .putInt(foreignId)
                .put(bytes)
                .array());
        wireFraming(
                ByteBuffer.allocate(1 + bytes.length).put((byte) ' ').put(bytes).array());
    }

    private static byte[] json(String text) {
        return text.replace('\'', '"').getBytes(UTF_8);
    }

    @MethodSource("wireSeeds")
    @FuzzTest(maxDuration = TIME)
    void wireFraming(byte[] value) {
        for (Topic<?> topic : List.of(Topic.CONTEXTS, Topic.REWARDS)) {
            try {
                assertThat(rewritten(topic, value))
                        .as("what is accepted can be written again")
                        .isEqualTo(events.read(topic, new RecordHeaders(), value));
            } catch (SerializationException refused) {
                // Anything unforeseen is wrapped with its class's name.
                assertThat(refused.getMessage())
                        .doesNotStartWith("java.")
                        .doesNotContain("JsonReadFeature", "StreamReadFeature");
            }
        }
    }

    private static <T extends SpecificRecord> T rewritten(Topic<T> topic, byte[] value) {
        T event = events.read(topic, new RecordHeaders(), value);
        return events.read(
                topic, new RecordHeaders(), events.record(topic, event).value());
    }

    static Stream<byte[]> idSeeds() {
        return Stream.of(new DecisionId(3, 1_900_000_000_000L, 1, 2).toString().getBytes(UTF_8));
    }

    @MethodSource("idSeeds")
    @FuzzTest(maxDuration = TIME)
    void decisionIds(byte[] bytes) {
        String text = new String(bytes, UTF_8);
        DecisionId id = DecisionId.parse(text);
        assertThat(id == null ? text : id.toString())
                .as("one id has one spelling")
                .isEqualTo(text);
    }

    static Stream<byte[]> storedSeeds() throws IOException {
        Properties golden = new Properties();
        for (String file : List.of("formats-1.properties", "formats-2.properties")) {
            golden.load(new StringReader(Files.readString(ROOT.resolve("streams-app/src/test/resources/" + file))));
        }
        List<byte[]> seeds = new ArrayList<>();
        golden.values().forEach(hex -> seeds.add(HexFormat.of().parseHex(hex.toString())));
        for (Policy policy : RULES.policies) {
            Learner learner = policy.learner();
            learner.learn(
                    new double[1], learner.decide(new double[1], gap -> true).arm(), 1);
            learner.save((key, value) -> seeds.add(value));
        }
        return seeds.stream().filter(Objects::nonNull);
    }

    @MethodSource("storedSeeds")
    @FuzzTest(maxDuration = TIME)
    void storedValues(byte[] bytes) {
        List<UnaryOperator<byte[]>> rewriters = List.of(
                value -> HopFormat.encode(HopFormat.decode(value).get(0)),
                value -> TopAgents.decode(value).encode(),
                value -> UpgradeJournal.encode(UpgradeJournal.decode(value)),
                value -> Account.decode(value).encode(),
                value -> Terms.decode(value).encode(),
                value -> SettingsEntry.decode(value).encode(),
                value -> History.Bucket.decode(value).encode(),
                value -> DecisionId.decode(value).key().get(),
                value -> Decision.decode(new DecisionId(0, 0, 0, 0), value).encode());
        for (UnaryOperator<byte[]> rewriter : rewriters) {
            ifAccepted(
                    () -> rewriter.apply(bytes),
                    written -> assertThat(rewriter.apply(written))
                            .as("what is accepted survives being stored again")
                            .isEqualTo(written));
        }
        ifAccepted(
                () -> DeadLetterCounts.decode(bytes),
                counts -> assertThat(counts).hasSameSizeAs(DeadLetter.Code.values()));
        for (Policy policy : RULES.policies) {
            for (long key : new long[] {0, 1, 2}) {
                Learner learner = policy.learner();
                ifAccepted(
                        () -> {
                            learner.restore(key, bytes);
                            return learner.greedy(new double[1]);
                        },
                        greedy -> assertThat(greedy.arm().values()[0]).isBetween(0.0, 1.0));
            }
        }
    }

    /** Any failure but the format's own goes on to fail the test. */
    private static <T> void ifAccepted(Supplier<T> read, Consumer<T> check) {
        T value;
        try {
            value = read.get();
        } catch (StoredFormatException refused) {
            return;
        }
        check.accept(value);
    }

    static Stream<byte[]> configSeeds() throws IOException {
        return Stream.of(
                Files.readString(ROOT.resolve("examples/delivery.yaml"))
                        .replaceAll("(?m) *#.*", "")
                        .getBytes(UTF_8),
                "campaigns: {a: &x {arms: {a: {min: 0, max: 1}}, policy: {type: uniform, psi: 0.1}}, b: {<<: *x}}"
                        .getBytes(UTF_8));
    }

    @MethodSource("configSeeds")
    @FuzzTest(maxDuration = TIME)
    void configuration(byte[] bytes) {
        try {
            assertThat(ConfigFile.parse(new String(bytes, UTF_8), Path.of("target/fuzz.yaml"), Map.of())
                            .campaigns())
                    .isNotEmpty();
        } catch (UsageException refused) {
            assertThat(refused.getMessage()).startsWith("target/fuzz.yaml:");
        }
    }
}
