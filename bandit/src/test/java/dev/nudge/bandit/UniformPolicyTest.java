package dev.nudge.bandit;

import static dev.nudge.bandit.Fixtures.ANY_GAP;
import static dev.nudge.bandit.Fixtures.NOWHERE;
import static dev.nudge.bandit.Fixtures.UNIT_REWARD;
import static dev.nudge.bandit.Fixtures.box;
import static dev.nudge.bandit.Fixtures.features;
import static dev.nudge.bandit.Fixtures.play;
import static dev.nudge.bandit.Fixtures.uniform;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UniformPolicyTest {
    @ParameterizedTest
    @CsvSource({"1, 0.061, 17", "2, 0.123, 81", "3, 0.187, 216"})
    void hasThePapersPsiAndArms(int dims, double printedPsi, int arms) {
        double psi = UniformPolicy.psi(20_000, 1, dims);

        assertThat(psi).isCloseTo(printedPsi, within(0.0005));
        assertThat(uniform(box(dims), psi).arms()).isEqualTo(arms);
    }

    @Test
    void triesEachCentreInOrderWithTheLastAxisFastest() {
        Box arms = new Box(List.of(new Axis("hour", 8, 12), new Axis("price", 0, 100)));

        List<Choice> choices = play(uniform(arms, 0.5).learner(), 4, ANY_GAP, arm -> 0.5);

        assertThat(choices)
                .map(choice -> List.of(choice.arm().values()[0], choice.arm().values()[1]))
                .containsExactly(List.of(9.0, 25.0), List.of(9.0, 75.0), List.of(11.0, 25.0), List.of(11.0, 75.0));
    }

    @Test
    void keepsEveryStepOfAnAxisThatHasFew() {
        Box arms = new Box(List.of(new Axis("dose", 0, 0.3, 0.1)));

        List<Choice> choices = play(uniform(arms, 0.01).learner(), 5, ANY_GAP, arm -> 0.5);

        assertThat(choices).map(choice -> choice.arm().values()[0]).containsExactly(0.0, 0.1, 0.2, 0.3, 0.0);
    }

    @Test
    void paysTheDifferenceBetweenTheGreedyArmAndTheHighestIndex() {
        Learner learner = uniform(box(1), 0.5).learner();

        List<Choice> choices = play(learner, 4, ANY_GAP, arm -> arm.values()[0] < 0.5 ? 0.4 : 0.7);

        // In round 4, 0.4 + √(2 ln 4) beats 0.7 + √(2 ln 4 / 2).
        assertThat(choices).map(choice -> choice.arm().values()[0]).containsExactly(0.25, 0.75, 0.75, 0.25);
        assertThat(choices.get(3).greedyArm().values()).containsExactly(0.75);
        assertThat(choices.get(3).gap()).isCloseTo(0.3, within(1e-12));
    }

    @Test
    void takesTheBestAffordableArmAndSaysWhatItWanted() {
        Learner learner = uniform(box(1), 0.34).learner();
        play(learner, 3, ANY_GAP, arm -> arm.values()[0]);
        play(learner, 50, gap -> gap == 0, arm -> arm.values()[0]);
        play(learner, 1, gap -> gap < 0.4, arm -> arm.values()[0]);

        Choice choice = learner.decide(NOWHERE, gap -> gap < 0.4);

        assertThat(choice.arm().values()).containsExactly(0.5);
        assertThat(choice.wantedGap()).isCloseTo(2.0 / 3, within(1e-12));
    }

    @Test
    void anUntriedArmHasItsCellsMeanUnlessThereIsAPrior() {
        Learner plain = uniform(box(1), 0.25).learner();
        Learner withPrior = new UniformPolicy(features(0), box(1), UNIT_REWARD, 0.25, 1, 0.1).learner();

        assertThat(play(plain, 3, ANY_GAP, arm -> arm.values()[0]))
                .map(Choice::estimate)
                .containsExactly(0.5, 0.125, 0.25);
        assertThat(play(withPrior, 3, ANY_GAP, arm -> 0.9))
                .map(Choice::estimate)
                .containsOnly(0.1);
    }

    @Test
    void openDecisionsCountSoThatNoArmIsRepeated() {
        Learner learner = uniform(box(1), 0.25).learner();

        play(learner, 40, ANY_GAP, arm -> Double.NaN);

        assertThat(learner.regions()).map(Region::decisions).containsExactly(10L, 10L, 10L, 10L);
    }

    @Test
    void refusesTooManyArms() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> uniform(box(3), 0.01))
                .withMessageContaining("1,000,000 arms")
                .withMessageContaining("larger psi");
    }
}
