package dev.nudge.bandit;

import static dev.nudge.bandit.Fixtures.ANY_GAP;
import static dev.nudge.bandit.Fixtures.NOWHERE;
import static dev.nudge.bandit.Fixtures.adaptive;
import static dev.nudge.bandit.Fixtures.box;
import static dev.nudge.bandit.Fixtures.features;
import static dev.nudge.bandit.Fixtures.peak;
import static dev.nudge.bandit.Fixtures.play;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.nudge.bandit.Fixtures.Store;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One learner against rare rewards, huge ones, declines and change. */
class RealTrafficTest {
    @Test
    void theBetterOfTwoRareVariantsIsNeverDropped() {
        double regret = 0;
        for (int seed = 0; seed < 20; seed++) {
            SplittableRandom random = new SplittableRandom(seed);
            int better = seed % 2;
            Learner learner = learner(new Axis("variant", 0, 1, 1), 1);

            long worse = play(learner, 50_000, ANY_GAP, arm -> {
                        return random.nextDouble() < (arm.values()[0] == better ? 0.04 : 0.03) ? 1 : 0;
                    })
                    .stream()
                    .filter(choice -> choice.arm().values()[0] != better)
                    .count();

            assertThat(worse).isLessThan(25_000);
            regret += 0.01 * worse / 20;
        }
        assertThat(regret).isLessThan(45);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void buyersAtOneEdgeOfAWidePriceRangeAreFound(boolean atTheTop) {
        double mean = 0;
        for (int seed = 0; seed < 10; seed++) {
            SplittableRandom random = new SplittableRandom(seed);
            double[] revenue = {0};

            // Each shard draws its own arms, so the runs do not all meet their first buyer in the same round.
            Learner learner = policy(new Axis("price", 1, 5000), 5000).pool().learner(List.of(), 0, seed);
            play(learner, 20_000, ANY_GAP, arm -> {
                double price = atTheTop ? 5001 - arm.values()[0] : arm.values()[0];
                double paid = random.nextDouble() < Math.exp(-price * price / 400) ? price : 0;
                revenue[0] += paid;
                return paid;
            });

            assertThat(revenue[0]).isPositive();
            mean += revenue[0] / 20_000 / 10;
        }
        assertThat(mean).isGreaterThan(0.7 * 8.58);
    }

    @Test
    void oneHugeOrderHardlyRaisesPayments() {
        assertThat(paidAfterOrder(50_000)).isLessThan(1.5 * paidAfterOrder(40));
    }

    @Test
    void hugeOrdersThatKeepComingCountInFull() {
        SplittableRandom random = new SplittableRandom(1);
        Learner learner = learner(new Axis("variant", 0, 1, 1), 100_000);

        play(learner, 60_000, ANY_GAP, arm -> {
            return arm.values()[0] == 0 ? random.nextDouble(30, 50) : random.nextDouble() < 0.05 ? 5000 : 20;
        });

        assertThat(learner.greedy(NOWHERE).arm().values()).containsExactly(1);
        assertThat(learner.greedy(NOWHERE).estimate()).isCloseTo(269, within(30.0));
    }

    @Test
    void aCollapseIsDetectedAndEveryRewardStaysCounted() {
        Policy policy = adaptive(0, box(1));
        Learner learner = policy.learner();
        Store store = new Store();
        play(learner, 10_000, ANY_GAP, peak(0.8, 1));
        learner.save(store);
        Store standby = new Store();
        standby.entries.putAll(store.entries);
        assertThat(learner.changes()).isZero();

        play(learner, 3000, ANY_GAP, peak(0.2, 2));
        learner.save((key, value) -> {
            store.put(key, value);
            standby.put(key, value != null ? value : standby.entries.get(key));
        });

        Learner restored = store.restore(policy);
        assertThat(restored.changes()).isBetween(1L, 2L);
        assertThat(restored.greedy(NOWHERE).arm().values()[0]).isCloseTo(0.2, within(0.03));
        assertThat(restored.regions().stream().mapToLong(Region::rewards).sum()).isEqualTo(13_000);

        // The standby missed the deletions. Its leftovers are ignored, and then deleted.
        assertThat(standby.entries.size()).isGreaterThan(store.entries.size());
        Learner fromStandby = standby.restore(policy);
        assertThat(fromStandby.regions()).usingRecursiveComparison().isEqualTo(restored.regions());
        fromStandby.save(standby);
        assertThat(standby.entries).containsExactlyEntriesOf(store.entries);
    }

    @ParameterizedTest
    @ValueSource(doubles = {-0.3, 0.3})
    void aStepThatAllArmsShareIsNoChangeAndShowsInTheEstimate(double step) {
        ToDoubleFunction<Arm> reward = peak(0.6, 1);
        Learner learner = new AdaptivePolicy(features(0), box(1), new RewardRules(-2, 2), 1, 4).learner();
        play(learner, 10_000, ANY_GAP, reward);

        play(learner, 3000, ANY_GAP, arm -> reward.applyAsDouble(arm) + step);

        assertThat(learner.changes()).isZero();
        assertThat(learner.greedy(NOWHERE).arm().values()[0]).isCloseTo(0.6, within(0.02));
        assertThat(learner.greedy(NOWHERE).estimate()).isCloseTo(0.9 + step, within(0.02));
    }

    @Test
    void theTrendStaysOutOfArmsThatAreAlwaysDeclined() {
        int declined = 0;
        double greedy = 0;
        for (int seed = 0; seed < 10; seed++) {
            Learner learner = adaptive(2, box(1)).learner();
            SplittableRandom random = new SplittableRandom(seed);
            for (int round = 0; round < 20_000; round++) {
                double[] position = random.doubles(2).toArray();
                Arm arm = learner.decide(position, ANY_GAP).arm();
                if (arm.values()[0] <= 0.7) {
                    learner.learn(position, arm, arm.values()[0] + 0.05 * random.nextGaussian());
                } else if (round >= 10_000) {
                    declined++;
                }
            }
            greedy += learner.greedy(new double[] {0.5, 0.5}).arm().values()[0] / 10;
        }

        assertThat(declined / 10).isLessThan(2000);
        assertThat(greedy).isBetween(0.62, 0.7);
    }

    @Test
    void rewardsThatItDidNotChooseTeachIt() {
        Learner learner = adaptive(1, box(1)).learner();
        SplittableRandom random = new SplittableRandom(1);

        for (int round = 0; round < 5000; round++) {
            double[] position = {random.nextDouble()};
            Arm arm = new Arm(new double[] {random.nextDouble()}, null);
            learner.learn(position, arm, 0.9 - Math.abs(arm.values()[0] - position[0]) + 0.05 * random.nextGaussian());
        }

        assertThat(learner.greedy(new double[] {0.3}).arm().values()[0]).isCloseTo(0.3, within(0.08));
        assertThat(learner.changes()).isZero();
    }

    private static double paidAfterOrder(double order) {
        double paid = 0;
        for (int seed = 0; seed < 10; seed++) {
            SplittableRandom random = new SplittableRandom(seed);
            ToDoubleFunction<Arm> usual = arm -> 40 * (1 - Math.abs(arm.values()[0] - 0.7)) + 5 * random.nextGaussian();
            Learner learner = learner(new Axis("a", 0, 1), 100_000);
            play(learner, 2000, ANY_GAP, usual);
            play(learner, 1, ANY_GAP, arm -> order);
            paid += play(learner, 10_000, ANY_GAP, usual).stream()
                    .mapToDouble(Choice::gap)
                    .sum();
        }
        return paid;
    }

    private static Learner learner(Axis arm, double most) {
        return policy(arm, most).learner();
    }

    private static Policy policy(Axis arm, double most) {
        return new AdaptivePolicy(features(0), new Box(List.of(arm)), new RewardRules(0, most), 1, most);
    }
}
