package dev.nudge.bandit;

import static dev.nudge.bandit.Fixtures.ANY_GAP;
import static dev.nudge.bandit.Fixtures.NOWHERE;
import static dev.nudge.bandit.Fixtures.adaptive;
import static dev.nudge.bandit.Fixtures.catalogue;
import static dev.nudge.bandit.Fixtures.items;
import static dev.nudge.bandit.Fixtures.peak;
import static dev.nudge.bandit.Fixtures.play;
import static dev.nudge.bandit.Fixtures.uniform;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.nudge.bandit.Fixtures.Store;
import dev.nudge.bandit.catalogue.Catalogue;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CatalogueLearningTest {
    @ParameterizedTest
    @ValueSource(strings = {"uniform", "adaptive"})
    void whatWasLearnedOutlivesEveryItem(String type) {
        Learner before = policy(type, catalogue(0, 2000, 1)).learner();
        play(before, 5000, ANY_GAP, peak(0.75, 1));
        Catalogue replaced = catalogue(2000, 3000, 1);

        Choice greedy = Store.of(before).restore(policy(type, replaced)).greedy(NOWHERE);

        assertThat(ids(replaced)).contains(greedy.arm().item());
        assertThat(greedy.arm().values()[0]).isCloseTo(0.75, within(0.05));
        assertThat(greedy.estimate()).isCloseTo(0.9, within(0.05));
    }

    @ParameterizedTest
    @ValueSource(strings = {"uniform", "adaptive"})
    void aRemovedItemIsNeverChosenButItsRewardCounts(String type) {
        Catalogue all = catalogue(0, 2000, 2);
        Learner before = policy(type, all).learner();
        play(before, 3000, ANY_GAP, peak(0.75, 1));
        Arm open = before.decide(NOWHERE, gap -> gap == 0).arm();
        Catalogue rest = catalogue(
                items(all).stream().filter(item -> item.values()[0] < 0.4).toList());
        Learner after = Store.of(before).restore(policy(type, rest));

        after.learn(NOWHERE, open, 1);
        List<Choice> choices = play(after, 2000, ANY_GAP, peak(0.75, 2));

        Set<String> left = ids(rest);
        assertThat(left).doesNotContain(open.item());
        assertThat(choices)
                .allMatch(c -> left.contains(c.arm().item())
                        && left.contains(c.greedyArm().item()));
        assertThat(after.regions().stream().mapToLong(Region::rewards).sum()).isEqualTo(5001);
    }

    @ParameterizedTest
    @ValueSource(strings = {"uniform", "adaptive"})
    void aCellMayMoveBackAndForthBetweenTwoFiles(String type) {
        List<Catalogue> files = List.of(catalogue(0, 60, 2), catalogue(40, 400, 2));
        Store store = new Store();
        for (int move = 0; move < 40; move++) {
            Catalogue file = files.get(move % 2);
            Learner learner = store.restore(policy(type, file));

            List<Choice> choices = play(learner, 100, ANY_GAP, peak(0.75, move));
            learner.save(store);

            assertThat(ids(file))
                    .containsAll(choices.stream().map(c -> c.arm().item()).toList());
            assertThat(learner.regions().stream().mapToLong(Region::rewards).sum())
                    .isEqualTo(100L * (move + 1));
        }
    }

    @Test
    void aNewItemIsChosenAtOnceWithItsNeighboursEstimate() {
        List<Arm> items = new ArrayList<>(items(catalogue(0, 30, 1)));
        Learner before = adaptive(0, catalogue(items)).learner();
        play(before, 3000, ANY_GAP, peak(0.75, 1));
        Choice favourite = before.greedy(NOWHERE);
        items.add(new Arm(new double[] {favourite.arm().values()[0] + 1e-4}, "new"));
        Learner after = Store.of(before).restore(adaptive(0, catalogue(items)));

        List<Choice> choices = play(after, 30, ANY_GAP, peak(0.75, 2));

        assertThat(choices)
                .filteredOn(choice -> "new".equals(choice.arm().item()))
                .isNotEmpty()
                .allSatisfy(choice -> assertThat(choice.estimate()).isCloseTo(favourite.estimate(), within(0.02)));
    }

    @Test
    void adaptiveTellsItemsWithEqualFeaturesApart() {
        Catalogue twins = catalogue(IntStream.range(0, 12)
                .mapToObj(i -> new Arm(new double[] {3, 7}, "twin-" + i))
                .toList());
        SplittableRandom random = new SplittableRandom(1);
        Learner learner = adaptive(0, twins).learner();

        List<Choice> choices = play(
                learner,
                5000,
                ANY_GAP,
                arm -> ("twin-5".equals(arm.item()) ? 0.8 : 0.5) + 0.05 * random.nextGaussian());

        assertThat(choices.stream().map(choice -> choice.arm().item()).distinct())
                .hasSize(12);
        assertThat(learner.greedy(NOWHERE).arm().item()).isEqualTo("twin-5");
    }

    @Test
    void uniformPlaysOneItemOfEachOccupiedSquare() {
        Catalogue diagonal = catalogue(IntStream.range(0, 1000)
                .mapToObj(i -> new Arm(new double[] {i, i}, "item-" + i))
                .toList());
        Policy policy = uniform(diagonal, 0.1);

        List<Choice> choices = play(policy.learner(), 100, ANY_GAP, arm -> 0.5);

        assertThat(policy.arms()).isEqualTo(10);
        assertThat(choices.stream().map(choice -> choice.arm().item()).distinct())
                .hasSize(10);
    }

    @ParameterizedTest
    @ValueSource(strings = {"uniform", "adaptive"})
    void skewedPricesAreLearnedAsWellAsEvenOnes(String type) {
        Catalogue prices = catalogue(items(catalogue(0, 5000, 1)).stream()
                .map(item -> new Arm(new double[] {Math.exp(12 * item.values()[0])}, item.item()))
                .toList());
        ToDoubleFunction<Arm> byLogPrice = peak(0.25, 1);
        Learner learner = policy(type, prices).learner();

        play(
                learner,
                3000,
                ANY_GAP,
                arm -> byLogPrice.applyAsDouble(new Arm(new double[] {Math.log(arm.values()[0]) / 12}, null)));

        assertThat(Math.log(learner.greedy(NOWHERE).arm().values()[0]) / 12).isCloseTo(0.25, within(0.03));
    }

    private static Policy policy(String type, Catalogue catalogue) {
        return type.equals("uniform") ? uniform(catalogue, 0.1) : adaptive(0, catalogue);
    }

    private static Set<String> ids(Catalogue catalogue) {
        return items(catalogue).stream().map(Arm::item).collect(Collectors.toSet());
    }
}
