package dev.nudge.streams.decision;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nudge.bandit.RewardRules;
import dev.nudge.bandit.campaign.Cell;
import dev.nudge.streams.store.Store;
import dev.nudge.streams.topology.Rig;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Bytes;
import org.junit.jupiter.api.Test;

class DecisionStoreTest {
    @Test
    void aSweepThatStopsEarlyMissesNothing() throws IOException {
        try (Rig rig = new Rig(Rig.campaign(Rig.stars(RewardRules.Aggregation.FIRST, null), 0, Rig.EUROS))) {
            for (int i = 0; i < 3; i++) {
                rig.decide();
                rig.pass(Duration.ofSeconds(1));
            }
            long watermark = rig.now().plus(Rig.WINDOW).toEpochMilli();
            DecisionStore decisions = new DecisionStore(
                    0, 0, rig.store(Store.DECISIONS), rig.store(Store.REPEATS), rig.store(Store.LEDGER));
            List<Decision> due = decisions.due(watermark, 10);
            decisions.forget("c", due.get(0));
            assertThat(decisions.due(watermark, 10))
                    .extracting(Decision::id)
                    .containsExactly(due.get(1).id(), due.get(2).id());
        }
    }

    @Test
    void aRepeatIsFoundAfterARestart() throws IOException {
        try (Rig rig = new Rig(Rig.campaign(Rig.stars(RewardRules.Aggregation.FIRST, null), 0, Rig.EUROS))) {
            String id = rig.decide(Rig.context("before", 0)).getDecisionId();
            DecisionStore restarted = new DecisionStore(
                    0, 0, rig.store(Store.DECISIONS), rig.store(Store.REPEATS), rig.store(Store.LEDGER));
            assertThat(restarted.due(rig.now().toEpochMilli(), 10)).isEmpty();
            assertThat(restarted
                            .find(Decision.repeatKey("c", new Cell(List.of("Oslo"), 0), "before"))
                            .id())
                    .hasToString(id);
        }
    }

    @Test
    void aRecentCopyIsRightOrAbsentAsTheRingGoesRound() {
        RecentDecisions recent = new RecentDecisions(1 << 20);
        Random random = new Random(17);
        List<DecisionId> ids = Stream.generate(() -> new DecisionId(0, 5, random.nextLong(), random.nextInt()))
                .limit(30_000)
                .toList();
        Function<DecisionId, byte[]> bytes =
                id -> id.toString().repeat(1 + (id.randomLow() & 7)).getBytes(UTF_8);
        ids.forEach(id -> recent.put(id.key(), bytes.apply(id)));
        List<DecisionId> held =
                ids.stream().filter(id -> recent.get(id.key()) != null).toList();
        assertThat(held)
                .hasSizeBetween(6000, 7500)
                .allMatch(id -> Arrays.equals(recent.get(id.key()), bytes.apply(id)));

        DecisionId last = ids.get(ids.size() - 1);
        assertThat(recent.get(new DecisionId(0, 6, last.randomHigh(), last.randomLow()).key()))
                .as("an id with a forged expiry")
                .isNull();
        recent.remove(last.key());
        assertThat(recent.get(last.key())).isNull();
    }

    @Test
    void theFilterNeverMissesAKeyAndEmptiesItself() {
        long expiresAt = 1_900_000_000_000L;
        RepeatFilter filter = new RepeatFilter(-1);
        IntFunction<Bytes> key = i -> Decision.repeatKey("c", new Cell(List.of(), 0), "order-" + i);
        IntStream.range(0, 50_000).forEach(i -> filter.add(key.apply(i), expiresAt + i, 0));
        assertThat(IntStream.range(0, 50_000).allMatch(i -> filter.mayHold(key.apply(i), expiresAt + i)))
                .isTrue();
        assertThat(IntStream.range(50_000, 100_000)
                        .filter(i -> filter.mayHold(key.apply(i), expiresAt))
                        .count())
                .isLessThan(100);
        assertThat(IntStream.range(0, 50_000).anyMatch(i -> filter.mayHold(key.apply(i), expiresAt + 60_000)))
                .isFalse();
    }

    @Test
    void theFilterKeepsEveryLiveKeyAsItsHalvesTakeTurns() {
        RepeatFilter filter = new RepeatFilter(50);
        IntFunction<Bytes> key = i -> Decision.repeatKey("c", new Cell(List.of(), 0), "order-" + i);
        IntUnaryOperator expiry = i -> i + (i % 3 == 0 ? 100 : 10);
        assertThat(filter.mayHold(key.apply(-1), 50))
                .as("stored before the filter was made")
                .isTrue();
        for (int now = 0; now < 1000; now++) {
            filter.add(key.apply(now), expiry.applyAsInt(now), now);
            for (int earlier = Math.max(0, now - 100); earlier <= now; earlier++) {
                assertThat(expiry.applyAsInt(earlier) < now || filter.mayHold(key.apply(earlier), now))
                        .isTrue();
            }
        }
        assertThat(IntStream.range(-1, 700).filter(i -> filter.mayHold(key.apply(i), 1000)))
                .isEmpty();
    }
}
