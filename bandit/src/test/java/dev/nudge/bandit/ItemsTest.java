package dev.nudge.bandit;

import static dev.nudge.bandit.Fixtures.ANY_GAP;
import static dev.nudge.bandit.Fixtures.NOWHERE;
import static dev.nudge.bandit.Fixtures.UNIT_REWARD;
import static dev.nudge.bandit.Fixtures.adaptive;
import static dev.nudge.bandit.Fixtures.features;
import static dev.nudge.bandit.Fixtures.play;
import static dev.nudge.bandit.Fixtures.uniform;
import static dev.nudge.bandit.Fixtures.unitAxes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.nudge.bandit.Fixtures.Store;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ItemsTest {
    private static final Items FIVE = items(5);

    @Test
    void twentyItemsWithRareClicksLoseLittleMoreThanThompsonSampling() {
        IntToDoubleFunction rate = item -> 0.01 + 0.04 * item / 19;
        double regret = 0;
        double thompson = 0;
        for (int seed = 0; seed < 6; seed++) {
            SplittableRandom random = new SplittableRandom(seed);
            for (Choice choice : play(
                    adaptive(0, items(20)).learner(),
                    20_000,
                    ANY_GAP,
                    arm -> random.nextDouble() < rate.applyAsDouble(number(arm)) ? 1 : 0)) {
                regret += 0.05 - rate.applyAsDouble(number(choice.arm()));
            }
            thompson += thompsonRegret(rate, random);
        }

        assertThat(regret).isLessThan(1.25 * thompson);
    }

    @Test
    void aBurstThatIsAnsweredAfterwardsDoesNotPassForSilence() {
        Learner learner = adaptive(0, FIVE).learner();
        ToDoubleFunction<Arm> rating = ratings(item -> 0.2 + 0.1 * item);
        play(learner, 2000, ANY_GAP, rating);

        List<String> burst = IntStream.range(0, 200)
                .mapToObj(request -> learner.decide(NOWHERE, ANY_GAP).arm().item())
                .toList();

        assertThat(burst).filteredOn("4"::equals).hasSizeGreaterThan(180);
    }

    @ParameterizedTest
    @ValueSource(strings = {"uniform", "adaptive"})
    void whatWasLearnedStaysWithTheNameWhenTheListChanges(String type) {
        Learner before = policy(type, FIVE).learner();
        play(before, 2000, ANY_GAP, ratings(item -> 0.2 + 0.1 * item));
        Store store = Store.of(before);
        Learner after = store.restore(policy(type, new Items(List.of("9", "3", "1"))));

        assertThat(after.greedy(NOWHERE, Allowed.of(FIVE, Map.of(), Map.of(), List.of("9")))
                        .arm()
                        .item())
                .isEqualTo("3");
        after.learn(NOWHERE, new Arm(NOWHERE, "4"), 0.6);
        List<Choice> choices = play(after, 1000, ANY_GAP, ratings(item -> Math.min(0.9, 0.2 + 0.1 * item)));
        after.save(store);

        assertThat(choices.stream().map(choice -> choice.arm().item())).isSubsetOf("9", "3", "1");
        assertThat(after.greedy(NOWHERE).arm().item()).isEqualTo("9");
        assertThat(after.regions().stream().mapToLong(Region::rewards).sum()).isEqualTo(3001);
        assertThat(after.regions()).extracting(Region::item).containsExactlyInAnyOrder("0", "1", "2", "3", "4", "9");
        assertThat(store.restore(policy(type, FIVE)).greedy(NOWHERE).estimate()).isCloseTo(0.6, within(0.03));
    }

    @Test
    void theBestItemFollowsFeaturesAndSegmentsAndANewSegmentStartsFromTheOthers() {
        ContextSpace contexts = new ContextSpace(unitAxes("x", 1), Map.of("city", List.of("a", "b", "odd", "new")));
        Policy policy = new AdaptivePolicy(contexts, FIVE, UNIT_REWARD, 2, 1);
        Pool pool = policy.pool();
        // Each city has a cell for the lower half of the feature, and then one for the upper half.
        List<Learner> cells = IntStream.range(0, 6)
                .mapToObj(cell -> pool.learner(List.of(List.of("a", "b", "odd").get(cell / 2)), cell % 2))
                .toList();
        SplittableRandom random = new SplittableRandom(1);
        for (int round = 0; round < 9000; round++) {
            double[] position = {random.nextDouble()};
            int cell = round % 6;
            Arm arm = cells.get(cell).decide(position, ANY_GAP).arm();
            double mean = cell >= 4 && number(arm) == 2
                    ? 0.95
                    : 0.8 - 0.6 * Math.abs(number(arm) / 4.0 - (cell % 2 + position[0]) / 2);
            cells.get(cell).learn(position, arm, mean + 0.05 * random.nextGaussian());
        }
        Pool other = policy.pool();
        other.receive(0, pool.summary());
        Learner fresh = other.learner(List.of("new"), 1);

        assertThat(cells.get(0).greedy(new double[] {0.02}).arm().item()).isEqualTo("0");
        assertThat(cells.get(4).greedy(new double[] {0.3}).arm().item()).isEqualTo("2");
        assertThat(fresh.greedy(new double[] {0.98}).arm().item()).isEqualTo("4");
    }

    @ParameterizedTest
    @CsvSource({"4, 0, 3", "0, 0.9, 0"})
    void aCollapseAndARiseAreFollowed(int changed, double mean, String best) {
        Learner learner = adaptive(0, FIVE).learner();
        play(learner, 30_000, ANY_GAP, ratings(item -> 0.2 + 0.1 * item));
        assertThat(learner.changes()).isZero();

        play(learner, 15_000, ANY_GAP, ratings(item -> item == changed ? mean : 0.2 + 0.1 * item));

        assertThat(learner.greedy(NOWHERE).arm().item()).isEqualTo(best);
        assertThat(learner.changes()).isBetween(changed == 0 ? 1L : 0L, 3L);
    }

    @Test
    void aFavouriteThatIsNowAlwaysDeclinedIsLeft() {
        Learner learner = adaptive(0, FIVE).learner();
        play(learner, 2000, ANY_GAP, ratings(item -> 0.2 + 0.1 * item));

        List<Choice> choices = play(learner, 5000, ANY_GAP, ratings(item -> item == 4 ? Double.NaN : 0.2 + 0.1 * item));

        assertThat(choices).filteredOn(choice -> number(choice.arm()) == 4).hasSizeLessThan(250);
    }

    @Test
    void aLongShadowOnOneItemTeachesItAndTheBestIsStillFound() {
        Learner learner = adaptive(0, FIVE).learner();
        ToDoubleFunction<Arm> ratings = ratings(item -> 0.2 + 0.1 * item);
        Arm baseline = new Arm(NOWHERE, "2");
        for (int round = 0; round < 20_000; round++) {
            learner.follow(NOWHERE, baseline);
            learner.learn(NOWHERE, baseline, ratings.applyAsDouble(baseline));
        }

        assertThat(learner.follow(NOWHERE, baseline).estimate()).isCloseTo(0.4, within(0.005));
        assertThat(play(learner, 2000, ANY_GAP, ratings))
                .filteredOn(choice -> number(choice.arm()) != 4)
                .hasSizeLessThan(150);
    }

    @Test
    void aBonusOfZeroPaysNothing() {
        Learner learner = new AdaptivePolicy(features(0), FIVE, UNIT_REWARD, 1, 0).learner();

        assertThat(play(learner, 2000, ANY_GAP, ratings(item -> 0.2 + 0.1 * item)))
                .allMatch(choice -> choice.gap() == 0);
    }

    @Test
    void aListMustHaveDistinctNames() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> new Items(List.of("a", "a")))
                .withMessageContaining("'a' is listed twice");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> new Items(List.of(" ")))
                .withMessageContaining("1 to 256 characters");
        assertThatIllegalArgumentException().isThrownBy(() -> items(1001)).withMessageContaining("use a catalogue");
    }

    private static Items items(int count) {
        return new Items(IntStream.range(0, count).mapToObj(String::valueOf).toList());
    }

    private static int number(Arm arm) {
        return Integer.parseInt(arm.item());
    }

    private static Policy policy(String type, Items items) {
        return type.equals("uniform") ? uniform(items, 1) : adaptive(0, items);
    }

    private static ToDoubleFunction<Arm> ratings(IntToDoubleFunction means) {
        SplittableRandom random = new SplittableRandom(1);
        return arm -> means.applyAsDouble(number(arm)) + 0.05 * random.nextGaussian();
    }

    /** With Beta(1, 1) priors. */
    private static double thompsonRegret(IntToDoubleFunction rate, SplittableRandom random) {
        int[][] counts = new int[20][2];
        double regret = 0;
        for (int round = 0; round < 20_000; round++) {
            int chosen = 0;
            double highest = 0;
            for (int item = 0; item < counts.length; item++) {
                double odds = gamma(counts[item][1] + 1, random) / gamma(counts[item][0] + 1, random);
                chosen = odds > highest ? item : chosen;
                highest = Math.max(highest, odds);
            }
            counts[chosen][random.nextDouble() < rate.applyAsDouble(chosen) ? 1 : 0]++;
            regret += 0.05 - rate.applyAsDouble(chosen);
        }
        return regret;
    }

    /** Marsaglia and Tsang's method. */
    private static double gamma(int shape, SplittableRandom random) {
        double d = shape - 1.0 / 3;
        while (true) {
            double x = random.nextGaussian();
            double root = 1 + x / Math.sqrt(9 * d);
            double v = root * root * root;
            if (v > 0 && -random.nextExponential() < x * x / 2 + d - d * v + d * Math.log(v)) {
                return d * v;
            }
        }
    }
}
