package dev.nudge.streams.topology;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nudge.bandit.RewardRules;
import dev.nudge.events.Context;
import dev.nudge.events.Recommendation;
import dev.nudge.events.Reward;
import dev.nudge.schemas.DeadLetter;
import dev.nudge.schemas.Limits;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.decision.DecisionId;
import dev.nudge.streams.ledger.DeadLetterCounts;
import dev.nudge.streams.store.Store;
import java.io.IOException;
import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.test.TestRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Promise 9. */
class DeadLetterTest {
    private static final Map<String, String> OSLO = Map.of("city", "Oslo");
    private static final Map<String, Double> X = Map.of("x", 1.0);

    private final Rig rig = new Rig(Rig.campaign(Rig.stars(RewardRules.Aggregation.FIRST, null), 0, Rig.EUROS));

    @AfterEach
    void close() throws IOException {
        rig.close();
    }

    @Test
    void everyUnusableRecordIsKeptAsItCameAndChangesNothing() {
        Recommendation open = rig.decide();
        String id = open.getDecisionId();
        String guessed = id.substring(0, 27) + (id.endsWith("A") ? "B" : "A");
        List<KeyValue<String, String>> before = state();

        refuse("contexts", "{\"campaign\": \"c\"}".getBytes(UTF_8), "UNREADABLE", "eventId is missing");
        refuse("contexts", null, "UNREADABLE", "null");
        refuse("rewards", new byte[] {0, 0, 0, 9, 9, 0}, "UNREADABLE", "schema 2313");
        refuse(new Context("other\r\nX: y", "e", null, X, OSLO), "UNKNOWN_CAMPAIGN", "'other  X: y'");
        refuse(new Context("c", "", null, X, OSLO), "BAD_CONTEXT", "eventId is empty");
        refuse(new Context("c", "e", "a".repeat(257), X, OSLO), "BAD_CONTEXT", "agentId is longer");
        refuse(new Context("c", "e", null, Map.of(), OSLO), "BAD_CONTEXT", "features.x is missing");
        refuse(new Context("c", "e", null, Map.of("x", Double.NaN), OSLO), "BAD_CONTEXT", "finite");
        refuse(new Context("c", "e", null, X, Map.of("city", "Rome")), "BAD_CONTEXT", "'Rome'");
        refuse(new Reward(id, true, Double.POSITIVE_INFINITY, null), "BAD_REWARD", "finite");
        refuse(new Reward(id, true, 5.5, null), "BAD_REWARD", "between 0.0 and 5.0");
        refuse(new Reward("nonsense", true, 1.0, null), "UNKNOWN_DECISION", "not one that Nudge made");
        refuse(
                new Reward(new DecisionId(7, 1L << 45, 0, 0).toString(), true, 1.0, null),
                "UNKNOWN_DECISION",
                "not one that Nudge made");
        refuse(new Reward(guessed, true, 1.0, null), "UNKNOWN_DECISION", "remembered");
        rig.send(
                Topic.CONTEXTS,
                Rig.context("old", 1),
                rig.now().minus(Rig.WINDOW).minusMillis(1));
        assertThat(rig.deadLetterCodes()).containsExactly("STALE_CONTEXT");

        assertThat(state()).isEqualTo(before);
        assertThat(DeadLetterCounts.decode(rig.store(Store.LEDGER).get(DeadLetterCounts.KEY)))
                .containsExactly(3, 0, 1, 5, 1, 2, 3);
        rig.answer(open, true, 1.0);
        assertThat(rig.only(Topic.OUTCOMES).getReward()).isOne();
    }

    @Test
    void aLetterIsNeverDatedBeforeItsRecord() {
        Instant appendedAt = rig.now().plusMillis(3);
        rig.send("n.contexts", new TestRecord<>(null, new byte[1], appendedAt));
        assertThat(rig.records("n.dead-letters").get(0).getRecordTime()).isEqualTo(appendedAt);
    }

    @Test
    void jsonIsDecidedAndRewardedLikeAvro() {
        String context =
                "{\"campaign\": \"c\", \"eventId\": 1, \"features\": {\"x\": 2}, \"segments\": {\"city\": \"%s\"}}";
        refuse("contexts", context.formatted("Rome").getBytes(UTF_8), "BAD_CONTEXT", "'Rome'");

        rig.send("n.contexts", new TestRecord<>(null, context.formatted("Oslo").getBytes(UTF_8), rig.now()));
        String reward = "{\"decisionId\": \"%s\", \"accepted\": true, \"reward\": 4.5}"
                .formatted(rig.only(Topic.RECOMMENDATIONS).getDecisionId());
        rig.send("n.rewards", new TestRecord<>(null, reward.getBytes(UTF_8), rig.now()));

        assertThat(rig.only(Topic.OUTCOMES)).extracting("eventId", "reward").containsExactly("1", 4.5);
    }

    @Test
    void aHugeRecordIsCutInEveryPart() {
        Headers headers = new RecordHeaders();
        IntStream.range(0, 1000).forEach(i -> headers.add("h" + i, new byte[300]));
        rig.send("n.contexts", new TestRecord<>(new byte[300_000], new byte[300_000], headers, rig.now()));
        TestRecord<byte[], byte[]> letter = rig.records("n.dead-letters").get(0);
        assertThat(DeadLetter.of(letter.headers()))
                .extracting("code", "truncated")
                .containsExactly("TOO_LARGE", true);
        assertThat(letter.value()).hasSize(Limits.RECORD_BYTES);
        assertThat(letter.key()).hasSize(256);
        assertThat(letter.headers()).hasSizeLessThan(30);
    }

    @Test
    void outputsInheritNoHeaderAndAReplayedLetterGetsFreshOnes() {
        byte[] value = Rig.bytes(Topic.CONTEXTS, Rig.context("e", 1));
        Headers schemaInHeader = new RecordHeaders().add("__value_schema_id", Arrays.copyOf(value, 5));
        rig.send(
                "n.contexts",
                new TestRecord<>(null, Arrays.copyOfRange(value, 5, value.length), schemaInHeader, rig.now()));
        TestRecord<byte[], byte[]> recommendation =
                rig.records("n.recommendations").get(0);
        assertThat(recommendation.headers()).isEmpty();
        assertThat(recommendation.key()).asString().isEqualTo("e");

        rig.send(
                "n.contexts",
                new TestRecord<>(
                        "key".getBytes(UTF_8), new byte[1], new RecordHeaders().add("trace", new byte[1]), rig.now()));
        rig.send("n.contexts", rig.records("n.dead-letters").get(0));
        TestRecord<byte[], byte[]> again = rig.records("n.dead-letters").get(0);
        assertThat(again.key()).asString().isEqualTo("key");
        assertThat(again.headers()).hasSize(6);
        assertThat(DeadLetter.of(again.headers()).offset()).isEqualTo(2);
    }

    private void refuse(Context context, String code, String cause) {
        refuse("contexts", Rig.bytes(Topic.CONTEXTS, context), code, cause);
    }

    private void refuse(Reward reward, String code, String cause) {
        refuse("rewards", Rig.bytes(Topic.REWARDS, reward), code, cause);
    }

    private void refuse(String suffix, byte[] value, String code, String cause) {
        rig.send("n." + suffix, new TestRecord<>(null, value, rig.now()));
        assertThat(rig.records("n.dead-letters")).singleElement().satisfies(letter -> {
            assertThat(letter.value()).isEqualTo(value);
            assertThat(DeadLetter.of(letter.headers()))
                    .extracting("code", "topic")
                    .containsExactly(code, "n." + suffix);
            assertThat(DeadLetter.of(letter.headers()).message()).contains(cause);
        });
        assertThat(rig.read(Topic.RECOMMENDATIONS)).isEmpty();
        assertThat(rig.read(Topic.OUTCOMES)).isEmpty();
    }

    private List<KeyValue<String, String>> state() {
        return Stream.of(Store.values())
                .flatMap(store -> rig.entries(store).stream())
                .filter(entry -> !entry.key.equals(DeadLetterCounts.KEY))
                .map(entry -> KeyValue.pair(entry.key.toString(), HexFormat.of().formatHex(entry.value)))
                .toList();
    }
}
