package dev.nudge.bandit;

import static dev.nudge.bandit.Fixtures.ANY_GAP;
import static dev.nudge.bandit.Fixtures.NOWHERE;
import static dev.nudge.bandit.Fixtures.UNIT_REWARD;
import static dev.nudge.bandit.Fixtures.adaptive;
import static dev.nudge.bandit.Fixtures.box;
import static dev.nudge.bandit.Fixtures.features;
import static dev.nudge.bandit.Fixtures.play;
import static dev.nudge.bandit.Fixtures.uniform;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Cell;
import dev.nudge.bandit.campaign.Grid;
import dev.nudge.bandit.campaign.Pricing;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Campaigns as a shop writes them: a discount that needs no paying, a wide price range, and a feature that may be missing. */
class ShopCampaignsTest {
    /** The margin is 40% before the discount, and conversion climbs from 10% to 30%, most steeply at the start. So 9% is best. */
    @ParameterizedTest
    @ValueSource(doubles = {1, 5})
    void aCheckoutFindsItsBestDiscount(double step) {
        DoubleUnaryOperator conversion = discount -> 0.1 + 0.2 * (1 - Math.exp(-discount / 6));
        DoubleUnaryOperator margin = discount -> conversion.applyAsDouble(discount) * (40 - discount);
        Policy policy = new AdaptivePolicy(
                features(0), new Box(List.of(new Axis("discount", 0, 30, step))), new RewardRules(0, 40), 1, 40);
        double late = 0;
        int found = 0;
        for (int seed = 0; seed < 8; seed++) {
            SplittableRandom random = new SplittableRandom(seed);
            Learner learner = policy.pool().learner(List.of(), 0, seed);
            List<Choice> choices = play(
                    learner,
                    30_000,
                    ANY_GAP,
                    arm -> random.nextDouble() < conversion.applyAsDouble(arm.values()[0]) ? 40 - arm.values()[0] : 0);

            found += Math.abs(learner.greedy(NOWHERE).arm().values()[0] - 9) <= 3 ? 1 : 0;
            late += choices.stream()
                            .skip(20_000)
                            .mapToDouble(
                                    choice -> margin.applyAsDouble(choice.arm().values()[0]))
                            .sum()
                    / 80_000;
        }
        assertThat(found).isGreaterThanOrEqualTo(7);
        assertThat(late).isGreaterThan(0.96 * margin.applyAsDouble(10));
    }

    @ParameterizedTest
    @CsvSource({"adaptive, 0, 0", "adaptive, 1, 0", "adaptive, 1, 1", "uniform, 0, 0", "uniform, 1, 0"})
    void aLogScaleFindsALowPriceInAWideRange(String type, double step, int features) {
        Box prices = new Box(List.of(new Axis("price", 1, 100_000, step, true, false)));
        Learner learner = (type.equals("uniform") ? uniform(prices, 0.03) : adaptive(features, prices)).learner();
        SplittableRandom random = new SplittableRandom(1);
        for (int round = 0; round < 4000; round++) {
            double[] position = random.doubles(features).toArray();
            Arm arm = learner.decide(position, ANY_GAP).arm();
            learner.learn(
                    position, arm, 0.9 - Math.abs(Math.log(arm.values()[0] / 14)) / 10 + 0.03 * random.nextGaussian());
        }

        assertThat(learner.greedy(random.doubles(features).toArray()).arm().values()[0])
                .isBetween(10.0, 19.0);
    }

    @ParameterizedTest
    @ValueSource(strings = {"uniform", "adaptive"})
    void aMissingFeatureIsASignalOfItsOwn(String type) {
        ContextSpace contexts = new ContextSpace(
                List.of(new Axis("km", 0, 30, 0, false, true), new Axis("basket", 1, 1000, 0, true, false)), Map.of());
        Policy policy = type.equals("uniform")
                ? new UniformPolicy(contexts, box(1), UNIT_REWARD, 0.2, 0.2, null)
                : new AdaptivePolicy(contexts, box(1), UNIT_REWARD, 2, 1);
        Grid grid = new Campaign(
                        "c", contexts, box(1), UNIT_REWARD, policy, 0, new Pricing(null, 1, 0, 0, Pricing.Period.TOTAL))
                .grid();
        Pool pool = policy.pool();
        Map<Cell, Learner> cells = new HashMap<>();
        Function<Grid.Snapped, Learner> learner =
                context -> cells.computeIfAbsent(context.cell(), cell -> pool.learner(cell.segments(), cell.square()));
        SplittableRandom random = new SplittableRandom(1);
        for (int round = 0; round < 10_000; round++) {
            double km = round % 5 == 0 ? Double.NaN : random.nextDouble(30);
            Grid.Snapped context = grid.snap(new double[] {km, Math.exp(random.nextDouble(6.9))}, List.of());
            Arm arm = learner.apply(context).decide(context.position(), ANY_GAP).arm();
            double best = Double.isNaN(km) ? 0.9 : 0.1 + km / 75;
            learner.apply(context)
                    .learn(
                            context.position(),
                            arm,
                            0.9 - Math.abs(arm.values()[0] - best) + 0.05 * random.nextGaussian());
        }

        Map.of(
                        Map.of("basket", 50.0),
                        0.9,
                        Map.of("basket", 50.0, "km", 0.0),
                        0.1,
                        Map.of("basket", 50.0, "km", 30.0),
                        0.5)
                .forEach((values, best) -> {
                    Grid.Snapped context = grid.snap(values, Map.of());
                    assertThat(learner.apply(context)
                                    .greedy(context.position())
                                    .arm()
                                    .values()[0])
                            .isCloseTo(best, within(0.08));
                });
    }
}
