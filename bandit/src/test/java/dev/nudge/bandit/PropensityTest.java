package dev.nudge.bandit;

import static dev.nudge.bandit.Fixtures.ANY_GAP;
import static dev.nudge.bandit.Fixtures.NOWHERE;
import static dev.nudge.bandit.Fixtures.UNIT_REWARD;
import static dev.nudge.bandit.Fixtures.adaptive;
import static dev.nudge.bandit.Fixtures.box;
import static dev.nudge.bandit.Fixtures.catalogue;
import static dev.nudge.bandit.Fixtures.features;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.nudge.bandit.Fixtures.Store;
import dev.nudge.bandit.catalogue.Catalogue;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Many shards that are restored from the same entries draw independently from one state, so their draws can be counted. */
class PropensityTest {
    private static final int DRAWS = 4000;
    private static final double[] AT = {0.4};
    private static final List<String> EXCLUDED =
            IntStream.range(0, 12).mapToObj(i -> "item-" + 3 * i).toList();

    /** @param largestGap 0 is a spent budget */
    record Terms(double largestGap, boolean limited, double random) {}

    static Stream<Arguments> discrete() {
        Box steps = new Box(List.of(new Axis("a0", 0, 1, 0.05), new Axis("a1", 0, 1, 0.5)));
        Box logSteps = new Box(List.of(new Axis("a0", 0.02, 1, 0.02, true, false)));
        Items items = new Items(IntStream.range(0, 8).mapToObj(i -> "item-" + i).toList());
        return cases(Stream.concat(
                Stream.of(steps, logSteps, items, catalogue(0, 40, 2)).map(arms -> named(adaptive(1, arms), arms)),
                Stream.of(box(2), items, catalogue(0, 40, 2))
                        .map(arms -> named(new UniformPolicy(features(1), arms, UNIT_REWARD, 0.25, 1, null), arms))));
    }

    static Stream<Arguments> continuous() {
        return cases(Stream.of(box(1), new Box(List.of(new Axis("a0", 0.02, 1, 0, true, false))))
                .map(arms -> named(adaptive(1, arms), arms)));
    }

    record Subject(Policy policy, ArmSpace arms) {}

    private static Named<Subject> named(Policy policy, ArmSpace arms) {
        return Named.of(policy.type() + " over " + arms.layout(), new Subject(policy, arms));
    }

    private static Stream<Arguments> cases(Stream<Named<Subject>> subjects) {
        return subjects.flatMap(subject -> Stream.of(
                        new Terms(1, false, 0.3),
                        new Terms(0.15, true, 0.4),
                        new Terms(0, false, 0.4),
                        new Terms(1, true, 0))
                .map(terms -> Arguments.of(subject, terms)));
    }

    @ParameterizedTest
    @MethodSource("discrete")
    void aProbabilityIsTheFrequencyOfItsArm(Subject subject, Terms terms) {
        Map<String, List<Choice>> byArm = draws(subject, terms).stream()
                .collect(Collectors.groupingBy(choice ->
                        Arrays.toString(choice.arm().values()) + choice.arm().item()));

        double total = 0;
        for (List<Choice> same : byArm.values()) {
            double chance = same.get(0).propensity();
            total += chance;
            assertThat(same).allMatch(choice -> Math.abs(choice.propensity() - chance) < 1e-12);
            assertThat((double) same.size())
                    .isCloseTo(DRAWS * chance, within(1 + 4.5 * Math.sqrt(DRAWS * chance * Math.abs(1 - chance))));
        }
        assertThat(total).isBetween(terms.random() > 0 ? 1 - 1e-9 : 0.99, 1 + 1e-9);
    }

    /** Weighed by 1 / density, the draws in any interval that they cover add up to its length. */
    @ParameterizedTest
    @MethodSource("continuous")
    void aDensityIntegratesToTheShareOfTheDraws(Subject subject, Terms terms) {
        Axis axis = subject.arms().axes().get(0);
        List<Choice> draws = draws(subject, terms).stream()
                .sorted(Comparator.comparingDouble(choice -> choice.arm().values()[0]))
                .toList();

        double integral = 0;
        for (int i = 1; i < DRAWS; i++) {
            double length = axis.toUnit(draws.get(i).arm().values()[0])
                    - axis.toUnit(draws.get(i - 1).arm().values()[0]);
            double density =
                    Math.min(draws.get(i).propensity(), draws.get(i - 1).propensity());
            // A long way between two draws is a hole, where arms are too dear.
            integral += length * density * DRAWS < 15 ? length * density : 0;
            if (i % 500 == 499) {
                assertThat(integral).isCloseTo(500.0 / DRAWS, withinPercentage(16));
                integral = 0;
            }
        }
    }

    @Test
    void aWhollyRandomPolicyIsEvenOverWhatIsAllowed() {
        Catalogue items = catalogue(0, 3000, 3);
        Allowed allowed = Allowed.of(items, Map.of("f0", 0.2), Map.of("f2", 0.9), EXCLUDED);
        long count = Fixtures.items(items).stream().filter(allowed::contains).count();
        Box mixed = new Box(List.of(new Axis("hour", 8, 22, 0.5), new Axis("price", 1, 100, 0, true, false)));
        Allowed part = Allowed.of(mixed, Map.of("hour", 20.1, "price", 10.0), Map.of(), List.of());

        assertThat(adaptive(0, items)
                        .learner()
                        .decide(NOWHERE, ANY_GAP, allowed, 1)
                        .propensity())
                .isEqualTo(1.0 / count);
        assertThat(adaptive(0, mixed)
                        .learner()
                        .decide(NOWHERE, ANY_GAP, part, 1)
                        .propensity())
                .isCloseTo(1.0 / 4 / 0.5, within(1e-9));
    }

    @Test
    void aSinglePointOfAContinuousAxisAndABaselineHaveNone() {
        Learner learner = adaptive(1, box(2)).learner();
        Allowed point = Allowed.of(box(2), Map.of("a0", 0.3), Map.of("a0", 0.3), List.of());

        assertThat(learner.decide(AT, ANY_GAP, point, 0.5).propensity()).isNull();
        assertThat(learner.follow(AT, new Arm(new double[] {0.5, 0.5}, null)).propensity())
                .isNull();
    }

    private static List<Choice> draws(Subject subject, Terms terms) {
        Pool pool = subject.policy().pool();
        Learner taught = pool.learner(List.of(), 0);
        SplittableRandom random = new SplittableRandom(2);
        for (int round = 0; round < 250; round++) {
            double[] position = {random.nextDouble()};
            Arm arm = taught.decide(position, ANY_GAP, Allowed.ALL, 0.2).arm();
            double place =
                    arm.values().length > 0 ? arm.values()[0] : (arm.item().charAt(5) - '0') / 8.0;
            taught.learn(position, arm, 0.8 - Math.abs(place - 0.6) + 0.15 * random.nextGaussian());
        }
        Store store = Store.of(taught);
        List<Axis> axes = subject.arms().axes();
        Allowed allowed = !terms.limited()
                ? Allowed.ALL
                : Allowed.of(
                        subject.arms(),
                        Map.of(),
                        axes.isEmpty() ? Map.of() : Map.of(axes.get(0).name(), 0.62),
                        EXCLUDED);
        return IntStream.range(0, DRAWS)
                .mapToObj(shard -> {
                    Learner learner = pool.learner(List.of(), 0, shard);
                    store.entries.forEach(learner::restore);
                    Choice choice = learner.decide(AT, gap -> gap <= terms.largestGap(), allowed, terms.random());
                    assertThat(choice.gap() <= terms.largestGap() && allowed.contains(choice.arm()))
                            .isTrue();
                    return choice;
                })
                .toList();
    }
}
