package dev.nudge.streams.topology;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nudge.bandit.Axis;
import dev.nudge.bandit.Box;
import dev.nudge.bandit.ContextSpace;
import dev.nudge.bandit.RewardRules;
import dev.nudge.bandit.UniformPolicy;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Pricing;
import dev.nudge.cluster.Deployment;
import dev.nudge.cluster.HopKey;
import dev.nudge.events.Context;
import dev.nudge.events.Recommendation;
import dev.nudge.events.Reward;
import dev.nudge.sandbox.Registry;
import dev.nudge.schemas.DeadLetter;
import dev.nudge.schemas.EventSerdes;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.budget.Budget;
import dev.nudge.streams.expiry.ChangelogPurger;
import dev.nudge.streams.learning.LearnerMemory;
import dev.nudge.streams.ledger.Account;
import dev.nudge.streams.messaging.HopFormat;
import dev.nudge.streams.messaging.HopMessage;
import dev.nudge.streams.monitoring.PipelineMeters;
import dev.nudge.streams.settings.Campaigns;
import dev.nudge.streams.settings.Layout;
import dev.nudge.streams.store.ByteWriter;
import dev.nudge.streams.store.KeyRange;
import dev.nudge.streams.store.RocksDbMemory;
import dev.nudge.streams.store.Store;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Currency;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.test.TestRecord;

/** The topology on one partition, with real RocksDB and a real registry, and a clock that the test moves. */
public final class Rig implements AutoCloseable {
    public static final Duration WINDOW = Duration.ofMinutes(10);
    public static final ContextSpace CONTEXTS =
            new ContextSpace(List.of(new Axis("x", 0, 10)), Map.of("city", List.of("Oslo", "Bergen")));
    public static final Box ARMS = new Box(List.of(new Axis("a", 0, 1)));
    public static final Pricing EUROS = euros(Pricing.UNLIMITED, Pricing.UNLIMITED, Pricing.Period.TOTAL);

    static final KeyRange EVERYTHING = new KeyRange(Bytes.wrap(new byte[0]), Bytes.wrap(new byte[] {-1}));
    static final Deployment DEPLOYMENT = deployment();
    static final EventSerdes EVENTS = DEPLOYMENT.serdes();

    final TopologyTestDriver driver;
    private final Path state = temporaryFolder();
    private Instant now = Instant.parse("2030-01-01T12:00:00Z");
    private int requests;

    public Rig(Campaign campaign) {
        Campaigns campaigns = running(campaign, 1, 0, false);
        Properties settings = new Properties();
        settings.putAll(Map.of(
                StreamsConfig.APPLICATION_ID_CONFIG, DEPLOYMENT.name(),
                StreamsConfig.STATE_DIR_CONFIG, state.toString(),
                StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2,
                StreamsConfig.ROCKSDB_CONFIG_SETTER_CLASS_CONFIG, RocksDbMemory.class,
                StreamsConfig.DEFAULT_KEY_SERDE_CLASS_CONFIG, Serdes.ByteArraySerde.class,
                StreamsConfig.DEFAULT_VALUE_SERDE_CLASS_CONFIG, Serdes.ByteArraySerde.class));
        driver = new TopologyTestDriver(NudgeTopology.topology(parts(campaigns)), settings, now);
    }

    public static Campaigns running(Campaign campaign, int partitions, long budgetRevision, boolean paused) {
        Campaigns campaigns = new Campaigns(partitions);
        campaigns.replace(List.of(new Campaigns.Running(
                campaign,
                Layout.of(campaign, partitions).digest(),
                Budget.of(campaign.pricing(), budgetRevision),
                paused,
                0,
                Map.of())));
        return campaigns;
    }

    static InstanceParts parts(Campaigns campaigns) {
        return parts(campaigns, true);
    }

    static InstanceParts parts(Campaigns campaigns, boolean upgraded) {
        return new InstanceParts(
                DEPLOYMENT,
                campaigns,
                EVENTS,
                new RegistryWait(),
                new PipelineMeters(new SimpleMeterRegistry(), campaigns),
                new LearnerMemory(1 << 20),
                () -> upgraded,
                () -> {},
                () -> 4,
                new ChangelogPurger(DEPLOYMENT));
    }

    public static Pricing euros(long maxOfferMicros, long budgetMicros, Pricing.Period period) {
        return new Pricing(Currency.getInstance("EUR"), 2, maxOfferMicros, budgetMicros, period);
    }

    public static RewardRules stars(RewardRules.Aggregation aggregation, Double defaultReward) {
        return new RewardRules(0, 5, WINDOW, aggregation, defaultReward);
    }

    /** Ten arms with a prior of 4. Once the first is rated 4.2, each of the next nine costs 40 cents. */
    public static Campaign campaign(RewardRules reward, double drift, Pricing pricing) {
        return new Campaign(
                "c", CONTEXTS, ARMS, reward, new UniformPolicy(CONTEXTS, ARMS, reward, 0.1, 5, 4.0), drift, pricing);
    }

    public static Context context(String eventId, double x) {
        return new Context("c", eventId, "agent", Map.of("x", x), Map.of("city", "Oslo"));
    }

    static <T extends SpecificRecord> byte[] bytes(Topic<T> topic, T event) {
        return EVENTS.record(topic, event).value();
    }

    public Instant now() {
        return now;
    }

    /** Leaves the first arm rated 4.2, and no output unread. */
    public Rig taught() {
        answer(decide(), true, 4.2);
        read(Topic.OUTCOMES);
        return this;
    }

    public Recommendation decide() {
        return decide(context("request-" + requests++, 0));
    }

    public Recommendation decide(Context context) {
        send(Topic.CONTEXTS, context, now);
        return only(Topic.RECOMMENDATIONS);
    }

    public void answer(Recommendation decision, boolean accepted, Double reward) {
        send(Topic.REWARDS, new Reward(decision.getDecisionId(), accepted, reward, null), now);
    }

    public <T extends SpecificRecord> void send(Topic<T> topic, T event, Instant appendedAt) {
        send(DEPLOYMENT.topic(topic), new TestRecord<>(null, bytes(topic, event), appendedAt));
    }

    public void send(String topic, TestRecord<byte[], byte[]> record) {
        driver.createInputTopic(topic, new ByteArraySerializer(), new ByteArraySerializer())
                .pipeInput(record);
    }

    public void hop(HopMessage... messages) {
        ByteWriter value = new ByteWriter();
        List.of(messages).forEach(message -> HopFormat.write(message, value));
        send(DEPLOYMENT.hop(), new TestRecord<>(new HopKey(0, 0).encode(), value.bytes(), now));
    }

    /** Moves the clock, and sends no watermark. */
    public void pass(Duration time) {
        now = now.plus(time);
        driver.advanceWallClockTime(time);
    }

    public void tick() {
        hop(new HopMessage.Tick(now.toEpochMilli()));
    }

    public void endWindow() {
        pass(WINDOW.plusMillis(1));
        tick();
    }

    public <T extends SpecificRecord> List<T> read(Topic<T> topic) {
        return records(DEPLOYMENT.topic(topic)).stream()
                .map(record -> EVENTS.read(topic, record.headers(), record.value()))
                .toList();
    }

    public <T extends SpecificRecord> T only(Topic<T> topic) {
        List<T> events = read(topic);
        assertThat(events).as(topic.suffix()).hasSize(1);
        return events.get(0);
    }

    List<TestRecord<byte[], byte[]>> records(String topic) {
        return driver.createOutputTopic(topic, new ByteArrayDeserializer(), new ByteArrayDeserializer())
                .readRecordsToList();
    }

    public List<String> deadLetterCodes() {
        return records(DEPLOYMENT.deadLetters()).stream()
                .map(record -> DeadLetter.of(record.headers()).code())
                .toList();
    }

    public Account account() {
        return Account.decode(store(Store.LEDGER).get(Account.key("c")));
    }

    public KeyValueStore<Bytes, byte[]> store(Store store) {
        return driver.getKeyValueStore(store.storeName());
    }

    public List<KeyValue<Bytes, byte[]>> entries(Store store) {
        return EVERYTHING.read(store(store), Integer.MAX_VALUE);
    }

    private static Deployment deployment() {
        Registry registry = new Registry(temporaryFolder().resolve("schemas.json"), 0);
        return new Deployment("n", Map.of("schema.registry.url", registry.url()));
    }

    private static Path temporaryFolder() {
        try {
            return Files.createTempDirectory(Files.createDirectories(Path.of("target")), "rig")
                    .toAbsolutePath();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() throws IOException {
        driver.close();
        Utils.delete(state.toFile());
    }
}
