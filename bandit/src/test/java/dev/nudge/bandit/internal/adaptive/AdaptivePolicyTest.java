package dev.nudge.bandit.internal.adaptive;

import static dev.nudge.bandit.Fixtures.ANY_GAP;
import static dev.nudge.bandit.Fixtures.NOWHERE;
import static dev.nudge.bandit.Fixtures.UNIT_REWARD;
import static dev.nudge.bandit.Fixtures.adaptive;
import static dev.nudge.bandit.Fixtures.box;
import static dev.nudge.bandit.Fixtures.catalogue;
import static dev.nudge.bandit.Fixtures.features;
import static dev.nudge.bandit.Fixtures.peak;
import static dev.nudge.bandit.Fixtures.play;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.nudge.bandit.AdaptivePolicy;
import dev.nudge.bandit.Arm;
import dev.nudge.bandit.Axis;
import dev.nudge.bandit.Box;
import dev.nudge.bandit.Choice;
import dev.nudge.bandit.Fixtures.Store;
import dev.nudge.bandit.Learner;
import dev.nudge.bandit.Policy;
import dev.nudge.bandit.Region;
import dev.nudge.bandit.RewardRules;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AdaptivePolicyTest {
    @Test
    void findsThePeakInRealUnitsAndKeepsToTheSteps() {
        Box hours = new Box(List.of(new Axis("hour", 8, 22, 0.25)));
        Learner learner = new AdaptivePolicy(features(0), hours, new RewardRules(1, 5), 1, 4).learner();
        SplittableRandom random = new SplittableRandom(1);

        List<Choice> choices = play(learner, 5000, gap -> gap <= 1.5, arm -> {
            double stars = 4.6 - 0.4 * Math.abs(arm.values()[0] - 18.5) + 0.5 * random.nextGaussian();
            return Math.max(1, Math.min(5, Math.rint(stars)));
        });

        assertThat(learner.greedy(NOWHERE).arm().values()[0]).isCloseTo(18.5, within(0.25));
        assertThat(choices).allMatch(choice -> choice.arm().values()[0] % 0.25 == 0);
        assertThat(choices).allMatch(choice -> choice.estimate() >= 1 && choice.estimate() <= 5);
    }

    @Test
    void choosesTheSameArmsInAnyUnitsAndUnderAnyRange() {
        assertThat(arms(1024, new RewardRules(-1024, 2048), 3072))
                .isEqualTo(arms(1, new RewardRules(-1, 2), 3))
                .isEqualTo(arms(1, new RewardRules(-1e6, 1e6), 2e6));
    }

    @Test
    void theBonusScalesWhatIsPaid() {
        assertThat(paid(0)).isZero();
        assertThat(paid(0.1)).isPositive().isLessThan(paid(1) / 2);
        assertThat(paid(10)).isGreaterThan(2 * paid(1));
    }

    @Test
    void climbsToThePeakWithNoMoneyAtAll() {
        Learner learner = adaptive(0, box(1)).learner();

        List<Choice> choices = play(learner, 5000, gap -> gap == 0, peak(0.83, 1));

        assertThat(learner.greedy(NOWHERE).arm().values()[0]).isCloseTo(0.83, within(0.05));
        assertThat(choices)
                .allMatch(
                        choice -> choice.arm().values()[0] == choice.greedyArm().values()[0]);
    }

    @Test
    void stopsOfferingArmsThatAreAlwaysDeclinedEvenIfTheyLookBest() {
        ToDoubleFunction<Arm> rising = peak(1, 1);
        Learner learner = adaptive(0, box(1)).learner();

        List<Choice> late = play(
                        learner, 20_000, ANY_GAP, arm -> arm.values()[0] > 0.7 ? Double.NaN : rising.applyAsDouble(arm))
                .subList(10_000, 20_000);

        assertThat(late.stream()
                        .filter(choice -> choice.arm().values()[0] > 0.7)
                        .count())
                .isLessThan(500);
        assertThat(learner.greedy(NOWHERE).arm().values()[0]).isBetween(0.65, 0.7);
    }

    @Test
    void recoversFromALongOutageOfRewards() {
        Learner learner = adaptive(0, box(1)).learner();
        play(learner, 5000, ANY_GAP, peak(0.6, 1));
        play(learner, 10_000, ANY_GAP, arm -> Double.NaN);
        play(learner, 4000, ANY_GAP, peak(0.6, 2));

        double regret = play(learner, 2000, ANY_GAP, peak(0.6, 3)).stream()
                .mapToDouble(choice -> Math.abs(choice.arm().values()[0] - 0.6))
                .average()
                .orElseThrow();

        assertThat(regret).isLessThan(0.005);
    }

    @Test
    void returnsToARegionThatStartedBadly() {
        ToDoubleFunction<Arm> left = peak(0.2, 1);
        Learner learner = adaptive(0, box(1)).learner();
        play(learner, 2000, ANY_GAP, arm -> left.applyAsDouble(arm) - 0.2);

        play(learner, 20_000, ANY_GAP, arm -> left.applyAsDouble(arm) + (arm.values()[0] > 0.75 ? 0.7 : -0.2));

        assertThat(learner.greedy(NOWHERE).arm().values()[0]).isGreaterThan(0.75);
    }

    @Test
    void aFullTreeKeepsItsSizeAndStillZoomsIn() {
        Policy policy = adaptive(3, catalogue(0, 5000, 2));
        Learner learner = policy.learner();
        Store store = new Store();
        SplittableRandom random = new SplittableRandom(1);
        long splitsWhenFull = 0;
        for (int round = 0; round < 100_000; round++) {
            double[] at = random.doubles(3).toArray();
            Arm arm = learner.decide(at, ANY_GAP).arm();
            learner.learn(at, arm, 1 - Math.abs(arm.values()[0] - at[0] * at[1]) - Math.abs(arm.values()[1] - at[2]));
            long writes = store.writes;
            boolean full = store.entries.size() == 2 * Settings.MAX_REGIONS;
            learner.save(store);
            assertThat(store.entries.size()).isLessThanOrEqualTo(2 * Settings.MAX_REGIONS);
            splitsWhenFull += full && store.writes > writes + 2 ? 1 : 0;
        }

        assertThat(splitsWhenFull).isGreaterThan(100);
        assertThat(store.entries).hasSize(learner.size());
        assertThat(learner.regions().stream().mapToLong(Region::rewards).sum()).isEqualTo(100_000);
        assertThat(store.restore(policy).regions().stream()
                        .map(Region::estimate)
                        .toList())
                .isEqualTo(learner.regions().stream().map(Region::estimate).toList());
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 0.1, 1})
    void aConstantRewardCostsNothingAndKeepsEveryArmInPlay(double reward) {
        Learner learner = adaptive(0, box(1)).learner();

        List<Choice> choices = play(learner, 5000, ANY_GAP, arm -> reward).subList(1, 5000);

        assertThat(choices).allMatch(choice -> choice.gap() == 0 && choice.estimate() == reward);
        assertThat(choices.subList(4000, 4999))
                .anyMatch(choice -> choice.arm().values()[0] < 0.1)
                .anyMatch(choice -> choice.arm().values()[0] > 0.9);
    }

    @Test
    void learnsAfterALongRunOfZeros() {
        Learner learner = adaptive(0, box(1)).learner();
        play(learner, 3000, ANY_GAP, arm -> 0);

        play(learner, 10_000, ANY_GAP, peak(0.3, 1));

        assertThat(learner.greedy(NOWHERE).arm().values()[0]).isCloseTo(0.3, within(0.05));
    }

    @Test
    void aSingleArmOnTheBoundsOfTheContextIsAlwaysChosenUnpaid() {
        Policy policy = adaptive(1, new Box(List.of(new Axis("a", 3, 4, 5))));
        Learner learner = policy.learner();

        for (int round = 0; round < 2000; round++) {
            double[] position = {round % 2};
            Choice choice = learner.decide(position, ANY_GAP);
            learner.learn(position, choice.arm(), position[0]);

            assertThat(choice.arm().values()).containsExactly(3);
            assertThat(choice.gap()).isZero();
        }
        assertThat(policy.arms()).isOne();
        assertThat(learner.greedy(new double[] {1}).estimate()).isCloseTo(1, within(0.01));
    }

    @Test
    void regionsTileTheBox() {
        Box arms = new Box(List.of(new Axis("a", 0, 1), new Axis("b", 10, 20, 3)));
        Learner learner = adaptive(0, arms).learner();
        play(learner, 3000, ANY_GAP, peak(0.4, 1));

        double area = learner.regions().stream()
                .mapToDouble(r -> (r.armHigh()[0] - r.armLow()[0]) * (r.armHigh()[1] - r.armLow()[1]))
                .sum();

        assertThat(learner.regions()).hasSizeGreaterThan(10);
        assertThat(area).isCloseTo(10, within(1e-9));
    }

    private static List<Double> arms(double unit, RewardRules range, double bonus) {
        ToDoubleFunction<Arm> reward = peak(0.6, 1);
        Learner learner = new AdaptivePolicy(features(0), box(2), range, 1, bonus).learner();
        return play(learner, 3000, ANY_GAP, arm -> unit * reward.applyAsDouble(arm)).stream()
                .map(choice -> choice.arm().values()[0])
                .toList();
    }

    private static double paid(double bonus) {
        Learner learner = new AdaptivePolicy(features(0), box(1), UNIT_REWARD, 1, bonus).learner();
        return play(learner, 5000, ANY_GAP, peak(0.6, 1)).stream()
                .mapToDouble(Choice::gap)
                .sum();
    }
}
