package dev.nudge.streams.topology;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.nudge.bandit.AdaptivePolicy;
import dev.nudge.bandit.ContextSpace;
import dev.nudge.bandit.Region;
import dev.nudge.bandit.RewardRules;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Cell;
import dev.nudge.events.Context;
import dev.nudge.events.Recommendation;
import dev.nudge.events.Reward;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.learning.StatisticsKeys;
import dev.nudge.streams.learning.StoredStatistics;
import dev.nudge.streams.ledger.Account;
import dev.nudge.streams.ledger.Count;
import dev.nudge.streams.messaging.HopMessage;
import dev.nudge.streams.settings.CellPartitioner;
import dev.nudge.streams.settings.Layout;
import dev.nudge.streams.store.KeyRange;
import dev.nudge.streams.store.Store;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The adaptive policy on several partitions. Eleven cities like the same arm, and the twelfth is never seen at first. */
class SharedLearningTest {
    private static final int PARTITIONS = 4;
    private static final double BEST = 0.8;
    private static final RewardRules REWARD = new RewardRules(-1, 2);
    private static final ContextSpace CITIES = new ContextSpace(
            List.of(),
            Map.of("city", IntStream.range(0, 12).mapToObj(i -> "city" + i).toList()));
    private static final Campaign CAMPAIGN = new Campaign(
            "c", CITIES, Rig.ARMS, REWARD, new AdaptivePolicy(CITIES, Rig.ARMS, REWARD, 1, 1), 0, Rig.EUROS);

    private final PartitionedRig rig = new PartitionedRig(PARTITIONS, CAMPAIGN);
    private final Random random = new Random(13);
    private int requests;
    private boolean aborts = true;

    @AfterEach
    void close() {
        rig.close();
    }

    @Test
    void aPartitionThatHasSeenNothingStartsFromWhatTheOthersKnowUntilAReset() {
        int quiet = partition(11);
        int[] elsewhere =
                IntStream.range(0, 11).filter(city -> partition(city) != quiet).toArray();
        double guess = greedyArm(11);
        play(900, round -> elsewhere[round % elsewhere.length], BEST, Duration.ofMillis(20));
        assertThat(guess).isNotCloseTo(BEST, within(0.12));
        assertThat(greedyArm(11)).isCloseTo(BEST, within(0.12));
        assertThat(learnedRewards()).isEqualTo(900);

        // The quiet partition is reset first, and then hears what the others learn before their own reset.
        IntStream.range(0, 300)
                .mapToObj(round -> rig.decide(context(elsewhere[0])))
                .toList()
                .forEach(decision -> rig.send(
                        Topic.REWARDS,
                        new Reward(
                                decision.getDecisionId(),
                                true,
                                1 - Math.abs(decision.getArm().get("a") - BEST),
                                null)));
        rig.pass(Duration.ofSeconds(1));
        rig.broadcast(new HopMessage.Reset("c"));
        rig.work(quiet, true);
        rig.settle();
        assertThat(greedyArm(11)).isEqualTo(guess);
    }

    @Test
    void summariesAreCappedForEachSecondWhateverTheRate() {
        aborts = false;
        play(600, round -> round % 12, BEST, Duration.ofMillis(1));
        assertThat(rig.messages(HopMessage.Summary.class))
                .as("in 0.6 seconds")
                .isBetween(1L, 4L * PARTITIONS * (PARTITIONS - 1));
    }

    @Test
    void duringAnUpgradeOnlyTheJournalIsWrittenAndNoRewardIsLost() {
        rig.moveAll(Rig.parts(Rig.running(CAMPAIGN, PARTITIONS, 0, false), false));
        play(200, round -> round % 12, BEST, Duration.ofMillis(20));
        assertThat(rig.messages(HopMessage.Summary.class)).isZero();
        assertThat(entries(keys().allCells())).isEmpty();
        assertThat(learnedRewards()).isEqualTo(200);

        rig.moveAll(rig.instance(CAMPAIGN, 0));
        play(100, round -> round % 12, BEST, Duration.ofMillis(20));
        assertThat(entries(keys().journal().allCells())).isEmpty();
        assertThat(learnedRewards()).isEqualTo(300);
    }

    @Test
    void aChangeIsCountedInTheTotals() {
        play(800, round -> 0, BEST, Duration.ofSeconds(5));
        assertThat(detectedChanges()).isZero();
        // Now and then the policy follows a jump without having proved it.
        DoubleStream.of(0.1, BEST, 0.1).forEach(best -> play(500, round -> 0, best, Duration.ofSeconds(5)));
        assertThat(detectedChanges()).isPositive();
    }

    /** One transaction in ten that learns or hears something is aborted first. */
    private void play(int rounds, IntUnaryOperator city, double best, Duration between) {
        for (int round = 0; round < rounds; round++) {
            Recommendation decision = rig.decide(context(city.applyAsInt(round)));
            double reward = 1 - Math.abs(decision.getArm().get("a") - best) + 0.05 * random.nextGaussian();
            rig.send(Topic.REWARDS, new Reward(decision.getDecisionId(), true, reward, null));
            rig.pass(between);
            if (aborts && round % 10 == 0) {
                IntStream.range(0, PARTITIONS).forEach(partition -> rig.work(partition, false));
            }
        }
        rig.settle();
    }

    private double greedyArm(int city) {
        return rig.decide(context(city)).getGreedyArm().get("a");
    }

    private long learnedRewards() {
        long rewards = 0;
        for (int partition = 0; partition < PARTITIONS; partition++) {
            List<KeyValue<Bytes, byte[]>> all = rig.task(partition).entries(Store.STATISTICS);
            StoredStatistics stored = new StoredStatistics(
                    keys(),
                    (range, limit) -> inRange(all.stream(), range).limit(limit).toList(),
                    partition,
                    PARTITIONS);
            for (Cell cell = stored.cellAfter(null); cell != null; cell = stored.cellAfter(cell)) {
                rewards += stored.learner(stored.pool(CAMPAIGN), cell).learner().regions().stream()
                        .mapToLong(Region::rewards)
                        .sum();
            }
        }
        return rewards;
    }

    private long detectedChanges() {
        return inRange(rig.task(partition(0)).entries(Store.LEDGER).stream(), Account.all())
                .mapToLong(entry -> Account.decode(entry.value).totals().get(Count.DETECTED_CHANGES))
                .sum();
    }

    private Stream<KeyValue<Bytes, byte[]>> entries(KeyRange range) {
        return inRange(
                IntStream.range(0, PARTITIONS)
                        .boxed()
                        .flatMap(partition -> rig.task(partition).entries(Store.STATISTICS).stream()),
                range);
    }

    private static Stream<KeyValue<Bytes, byte[]>> inRange(Stream<KeyValue<Bytes, byte[]>> entries, KeyRange range) {
        return entries.filter(
                entry -> entry.key.compareTo(range.first()) >= 0 && entry.key.compareTo(range.last()) <= 0);
    }

    private static StatisticsKeys keys() {
        return new StatisticsKeys("c", 0, Layout.of(CAMPAIGN, PARTITIONS).digest());
    }

    private static int partition(int city) {
        return CellPartitioner.partition("c", new Cell(List.of("city" + city), 0), PARTITIONS);
    }

    private Context context(int city) {
        return new Context("c", "e" + requests++, null, Map.of(), Map.of("city", "city" + city));
    }
}
