package dev.nudge.bandit;

import static dev.nudge.bandit.Fixtures.ANY_GAP;
import static dev.nudge.bandit.Fixtures.UNIT_REWARD;
import static dev.nudge.bandit.Fixtures.adaptive;
import static dev.nudge.bandit.Fixtures.box;
import static dev.nudge.bandit.Fixtures.catalogue;
import static dev.nudge.bandit.Fixtures.features;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.nudge.bandit.catalogue.Catalogue;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class LimitsTest {
    private static final Box HOURS = new Box(List.of(new Axis("hour", 8, 22, 0.25)));
    private static final Items SHIPPING = new Items(List.of("standard", "express"));

    @Test
    void refusalsNameTheField() {
        assertRefused(
                HOURS,
                Map.of("our", 9.0),
                Map.of(),
                List.of(),
                "armMin.our is no dimension of the arms; they have hour");
        assertRefused(HOURS, Map.of(), Map.of("hour", Double.NaN), List.of(), "armMax.hour is not a finite number");
        assertRefused(
                HOURS,
                Map.of("hour", 23.0),
                Map.of(),
                List.of(),
                "armMin.hour 23 allows no value of hour 8..22 step 0.25");
        assertRefused(
                HOURS,
                Map.of("hour", 9.05),
                Map.of("hour", 9.2),
                List.of(),
                "armMin.hour 9.05 with armMax.hour 9.2 allows no value");
        assertRefused(SHIPPING, Map.of(), Map.of(), SHIPPING.names(), "excludedItems leaves no item");
        assertRefused(SHIPPING, Map.of("hour", 9.0), Map.of(), List.of(), "use excludedItems");
        Catalogue two = catalogue(List.of(new Arm(new double[] {1}, "a"), new Arm(new double[] {5}, "b")));
        assertRefused(two, Map.of("f0", 2.0), Map.of("f0", 4.0), List.of(), "armMin and armMax leave no item");
        assertRefused(two, Map.of("f0", 2.0), Map.of(), List.of("b"), "armMin, armMax and excludedItems leave no item");
    }

    @Test
    void boundsMoveInwardsToStepsAndIncludeTheirEnds() {
        Box tenths = new Box(List.of(new Axis("a", 0, 1, 0.1)));
        Allowed allowed = Allowed.of(tenths, Map.of("a", 0.3), Map.of("a", 0.79), List.of("ignored"));

        assertThat(List.of(allowed.min(0), allowed.max(0))).containsExactly(0.3, 0.7);
        assertThat(Allowed.of(SHIPPING, Map.of(), Map.of(), List.of())).isSameAs(Allowed.ALL);
    }

    @Test
    void aBaselineNamesAnArmOrSaysWhyNot() {
        assertThat(HOURS.arm(Map.of("hour", 9.1), null).values()).containsExactly(9.1);
        assertThat(catalogue(0, 500, 2).arm(Map.of(), "item-77").values())
                .isEqualTo(new SplittableRandom(77).doubles(2).toArray());
        assertThatIllegalArgumentException()
                .isThrownBy(() -> HOURS.arm(Map.of(), null))
                .withMessage("hour is missing");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> HOURS.arm(Map.of("hour", 7.0), null))
                .withMessageContaining("8 to 22");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> SHIPPING.arm(Map.of(), "drone"))
                .withMessageContaining("standard, express");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> catalogue(0, 5, 1).arm(Map.of(), "item-5"))
                .withMessageContaining("'item-5'");
    }

    static Stream<Arguments> policies() {
        Box steps = new Box(List.of(new Axis("a0", 0, 1, 0.1), new Axis("a1", 0, 1)));
        Box log = new Box(List.of(new Axis("a0", 0.01, 1, 0.01, true, false), new Axis("a1", 0.01, 1, 0, true, false)));
        Items items =
                new Items(IntStream.range(0, 30).mapToObj(i -> "item-" + i).toList());
        return Stream.of(box(1), steps, log, items, catalogue(0, 300, 2))
                .flatMap(arms -> Stream.of(
                                adaptive(1, arms), new UniformPolicy(features(1), arms, UNIT_REWARD, 0.2, 1, null))
                        .map(policy -> Arguments.of(Named.of(policy.type(), policy), Named.of(arms.layout(), arms))));
    }

    @ParameterizedTest
    @MethodSource("policies")
    void bothArmsAreAllowedAndTheGapIsAgainstTheBestAllowedOne(Policy policy, ArmSpace arms) {
        Learner learner = policy.learner();
        SplittableRandom random = new SplittableRandom(1);
        for (int round = 0; round < 3000; round++) {
            double[] position = {random.nextDouble()};
            Allowed allowed = randomLimits(arms, random);
            double limit = random.nextBoolean() ? 1 : random.nextDouble(0.2);
            Choice greedy = learner.greedy(position, allowed);

            Choice choice = learner.decide(position, gap -> gap <= limit, allowed, round % 2 * 0.3);

            assertThat(List.of(greedy.arm(), choice.arm(), choice.greedyArm())).allMatch(allowed::contains);
            assertThat(choice.gap())
                    .isBetween(0.0, limit)
                    .isCloseTo(greedy.estimate() - choice.estimate(), within(1e-12));
            double place = arms instanceof Items
                    ? choice.arm().item().length() / 8.0
                    : choice.arm().values()[0];
            learner.learn(position, choice.arm(), 0.9 - Math.abs(place - position[0]) + 0.05 * random.nextGaussian());
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void belowAPeakThatIsOutOfBoundsItTakesTheBoundAndForecastsIt(int features) {
        Learner learner = adaptive(features, box(1)).learner();
        Allowed low = Allowed.of(box(1), Map.of(), Map.of("a0", 0.3), List.of());
        SplittableRandom random = new SplittableRandom(1);
        for (int round = 0; round < 8000; round++) {
            double[] position = random.doubles(features).toArray();
            Arm arm = learner.decide(position, ANY_GAP, round % 4 == 0 ? low : Allowed.ALL, 0)
                    .arm();
            learner.learn(position, arm, 0.9 - Math.abs(arm.values()[0] - 0.8) + 0.05 * random.nextGaussian());
        }
        double[] position = random.doubles(features).toArray();

        assertThat(learner.greedy(position, low).arm().values()[0]).isBetween(0.26, 0.3);
        assertThat(learner.greedy(position, low).estimate()).isCloseTo(0.39, within(0.04));
        assertThat(learner.greedy(position).arm().values()[0]).isCloseTo(0.8, within(0.03));
    }

    /** Some are a single value, or end on a cut between regions. */
    private static Allowed randomLimits(ArmSpace arms, SplittableRandom random) {
        while (true) {
            Map<String, Double> min = new HashMap<>();
            Map<String, Double> max = new HashMap<>();
            for (Axis axis : arms.axes()) {
                double from = random.nextBoolean() ? random.nextInt(9) / 8.0 : random.nextDouble(-0.5, 1);
                min.put(axis.name(), from);
                max.put(axis.name(), from + (random.nextBoolean() ? random.nextInt(3) / 4.0 : random.nextDouble(1.5)));
            }
            List<String> excluded = random.ints(random.nextInt(300), 0, 300)
                    .mapToObj(i -> "item-" + i)
                    .toList();
            try {
                return Allowed.of(arms, min, max, excluded);
            } catch (IllegalArgumentException e) {
                assertThat(e).hasMessageMatching(".*(no value|no item).*");
            }
        }
    }

    private static void assertRefused(
            ArmSpace arms, Map<String, Double> min, Map<String, Double> max, List<String> excluded, String message) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Allowed.of(arms, min, max, excluded))
                .withMessageContaining(message);
    }
}
