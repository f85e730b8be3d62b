package dev.nudge.bandit;

import static dev.nudge.bandit.Fixtures.ANY_GAP;
import static dev.nudge.bandit.Fixtures.UNIT_REWARD;
import static dev.nudge.bandit.Fixtures.adaptive;
import static dev.nudge.bandit.Fixtures.box;
import static dev.nudge.bandit.Fixtures.uniform;
import static dev.nudge.bandit.Fixtures.unitAxes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.nudge.bandit.Fixtures.Store;
import dev.nudge.bandit.internal.StoredFormatException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;

class PoolTest {
    private static final Policy POLICY = policy(1, 1);
    private static final double[] AT = {0.9};

    @Test
    void aNewSegmentValueOnAnotherPartitionStartsFromWhatTheOthersKnow() {
        double estimate = 0;
        for (int seed = 1; seed <= 5; seed++) {
            Pool other = POLICY.pool();
            other.receive(0, taught(seed, 3000).summary());

            Choice greedy = other.learner(List.of("new"), 0).greedy(AT);

            assertThat(greedy.arm().values()[0]).isCloseTo(0.74, within(0.06));
            estimate += greedy.estimate() / 5;
        }
        assertThat(estimate).isBetween(0.75, 0.9);
    }

    @Test
    void aSegmentValueThatDiffersGetsItsOwnAnswer() {
        Pool pool = taught(1, 3000);
        Learner odd = pool.learner(List.of("odd"), 0);
        SplittableRandom random = new SplittableRandom(1);

        for (int round = 0; round < 2000; round++) {
            double[] position = {random.nextDouble()};
            Arm arm = odd.decide(position, ANY_GAP).arm();
            odd.learn(position, arm, 0.9 - Math.abs(arm.values()[0] - 0.1) + 0.1 * random.nextGaussian());
        }

        assertThat(odd.greedy(AT).arm().values()[0]).isCloseTo(0.1, within(0.07));
        assertThat(pool.learner(List.of("city-1"), 0).greedy(AT).arm().values()[0])
                .isCloseTo(0.74, within(0.1));
    }

    @Test
    void orderRepeatsAndLostSummariesDoNotMatter() {
        byte[] early = taught(1, 200).summary();
        byte[] late = taught(1, 900).summary();
        byte[] third = taught(2, 500).summary();
        Pool direct = POLICY.pool();
        Pool muddled = POLICY.pool();

        direct.receive(1, late);
        direct.receive(2, third);
        muddled.receive(2, third);
        muddled.receive(1, early);
        muddled.receive(1, late);
        muddled.receive(1, late);
        muddled.receive(1, early);

        assertThat(best(muddled)).isEqualTo(best(direct)).isNotEqualTo(best(POLICY.pool()));
    }

    @Test
    void anEmptySummaryForgetsItsSenderForGood() {
        Pool pool = POLICY.pool();
        Store store = new Store();
        pool.receive(3, taught(1, 500).summary());
        pool.save(store);

        pool.receive(3, new byte[0]);
        // As on a standby that missed every deletion.
        pool.save((key, value) -> store.put(key, value != null ? value : store.entries.get(key)));

        assertThat(best(restored(POLICY, store))).isEqualTo(best(pool)).isEqualTo(best(POLICY.pool()));
    }

    @Test
    void restoredPoolsAndLearnersHaveTheSameFuture() {
        assertThat(twoPartitions(0.05)).isEqualTo(twoPartitions(0));
    }

    @Test
    void summariesGrowRareAndQueriesChangeNothing() {
        Pool pool = POLICY.pool();
        Learner learner = pool.learner(List.of("a"), 0);
        SplittableRandom random = new SplittableRandom(1);
        int summaries = 0;
        for (int round = 0; round < 20_000; round++) {
            play(learner, random, 0);
            if (pool.isSummaryDue()) {
                pool.summary();
                summaries++;
            }
        }
        pool.save(new Store());
        Store later = new Store();

        best(pool);
        pool.save(later);

        assertThat(summaries).isBetween(20, 120);
        assertThat(later.writes).isZero();
    }

    @Test
    void theLargestCampaignKeepsToTheStatedBounds() {
        Policy largest = policy(ContextSpace.MAX_FEATURES, ArmSpace.MAX_DIMENSIONS);
        Pool pool = largest.pool(6);
        SplittableRandom random = new SplittableRandom(1);
        for (int value = 0; value < 700; value++) {
            Learner learner = pool.learner(List.of("value-" + value), 0);
            double[] position = random.doubles(ContextSpace.MAX_FEATURES).toArray();
            learner.learn(position, learner.decide(position, gap -> gap == 0).arm(), random.nextDouble());
            for (int row = 0; value == 0 && row < 300; row++) {
                learner.observe(
                        position,
                        new Arm(random.doubles(ArmSpace.MAX_DIMENSIONS).toArray(), null),
                        random.nextDouble());
            }
        }
        byte[] summary = pool.summary();
        Store store = new Store();

        for (int sender = 0; sender < 2 * Pool.MAX_SENDERS; sender++) {
            pool.receive(sender, summary);
        }
        pool.save(store);

        assertThat(summary.length).isBetween(100_000, Pool.MAX_SUMMARY_BYTES);
        assertThat(store.entries.values().stream()
                        .mapToLong(value -> value.length)
                        .sum())
                .isLessThan(4_500_000);
        assertThat(pool.heapBytes()).isLessThan(9_000_000);
    }

    @Test
    void uniformAndACampaignOfOneCellShareNothing() {
        for (Policy policy : List.of(uniform(box(1), 0.1), adaptive(3, box(1)))) {
            Pool pool = policy.pool();
            Learner learner = pool.learner(List.of(), 0);
            Store store = new Store();

            learner.learn(new double[3], learner.decide(new double[3], ANY_GAP).arm(), 1);
            pool.save(store);

            assertThat(pool.isSummaryDue()).isFalse();
            assertThat(store.writes).isEqualTo(policy.type().equals("uniform") ? 0 : 1);
        }
    }

    @Test
    void damagedSummariesAndEntriesAreRefusedOrHarmless() {
        Pool sound = taught(1, 300);
        sound.receive(1, taught(2, 300).summary());
        Store store = new Store();
        sound.save(store);
        List<Long> keys = new ArrayList<>(store.entries.keySet());
        SplittableRandom random = new SplittableRandom(3);
        int refused = 0;
        for (int attempt = 0; attempt < 3000; attempt++) {
            long key = keys.get(random.nextInt(keys.size()));
            byte[] value = store.entries.get(key).clone();
            value[random.nextInt(value.length)] = (byte) random.nextInt();
            Store damaged = new Store();
            damaged.entries.putAll(store.entries);
            damaged.put(key, attempt % 5 == 0 ? Arrays.copyOf(value, random.nextInt(value.length + 9)) : value);
            try {
                Learner learner = restored(POLICY, damaged).learner(List.of("city-1"), 0);
                for (int round = 0; round < 3; round++) {
                    Choice choice = play(learner, random, 0);
                    assertThat(choice.gap()).isFinite();
                    assertThat(choice.arm().values()[0]).isBetween(0.0, 1.0);
                }
            } catch (StoredFormatException e) {
                refused++;
            }
        }
        assertThat(refused).isGreaterThan(500);
    }

    /** The choices of four cells on two partitions, in a world that changes halfway. */
    private static List<String> twoPartitions(double restartChance) {
        SplittableRandom random = new SplittableRandom(1);
        SplittableRandom restarts = new SplittableRandom(2);
        Pool[] pools = {POLICY.pool(), POLICY.pool()};
        Store[] poolStores = {new Store(), new Store()};
        Map<Integer, Store> cellStores = new HashMap<>();
        Map<Integer, Learner> learners = new HashMap<>();
        IntFunction<Learner> restore = cell -> {
            Learner learner = pools[cell % 2].learner(List.of("city-" + cell), 0);
            cellStores.computeIfAbsent(cell, absent -> new Store()).entries.forEach(learner::restore);
            return learner;
        };
        List<String> log = new ArrayList<>();
        for (int round = 0; round < 8000; round++) {
            int cell = random.nextInt(4);
            int partition = cell % 2;
            Learner learner = learners.computeIfAbsent(cell, restore::apply);
            Choice choice = play(learner, random, round < 4000 ? 0 : 1);
            log.add(choice.arm().values()[0] + " " + choice.estimate() + " " + learner.changes());
            if (pools[partition].isSummaryDue()) {
                pools[1 - partition].receive(partition, pools[partition].summary());
            }
            learner.save(cellStores.get(cell));
            Arrays.setAll(poolStores, i -> {
                pools[i].save(poolStores[i]);
                return poolStores[i];
            });
            if (restarts.nextDouble() < restartChance) {
                pools[partition] = restored(POLICY, poolStores[partition]);
                learners.keySet().removeIf(other -> other % 2 == partition);
            }
        }
        assertThat(log).anyMatch(line -> !line.endsWith(" 0"));
        return log;
    }

    private static Policy policy(int features, int armDims) {
        ContextSpace contexts = new ContextSpace(unitAxes("x", features), Map.of("city", List.of("any")));
        return new AdaptivePolicy(contexts, box(armDims), UNIT_REWARD, 1, 1);
    }

    private static Pool taught(long seed, int rounds) {
        Pool pool = POLICY.pool();
        Map<Integer, Learner> cells = new HashMap<>();
        SplittableRandom random = new SplittableRandom(seed);
        for (int round = 0; round < rounds; round++) {
            play(cells.computeIfAbsent(round % 5, city -> pool.learner(List.of("city-" + city), 0)), random, 0);
        }
        return pool;
    }

    /** @param mirrored 1 to turn the line of best arms around */
    static Choice play(Learner learner, SplittableRandom random, int mirrored) {
        double[] position = {random.nextDouble()};
        Choice choice = learner.decide(position, ANY_GAP);
        double best = 0.2 + 0.6 * Math.abs(mirrored - position[0]);
        double mean = 0.9 - Math.abs(choice.arm().values()[0] - best);
        learner.learn(position, choice.arm(), mean + 0.1 * random.nextGaussian());
        return choice;
    }

    private static Pool restored(Policy policy, Store store) {
        Pool pool = policy.pool();
        store.entries.forEach(pool::restore);
        return pool;
    }

    private static List<Double> best(Pool pool) {
        Choice greedy = pool.learner(List.of("city-1"), 0).greedy(AT);
        return List.of(greedy.arm().values()[0], greedy.estimate());
    }
}
