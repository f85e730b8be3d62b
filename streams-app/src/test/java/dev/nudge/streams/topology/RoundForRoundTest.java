package dev.nudge.streams.topology;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nudge.bandit.AdaptivePolicy;
import dev.nudge.bandit.ArmSpace;
import dev.nudge.bandit.Axis;
import dev.nudge.bandit.Box;
import dev.nudge.bandit.Choice;
import dev.nudge.bandit.ContextSpace;
import dev.nudge.bandit.Learner;
import dev.nudge.bandit.Policy;
import dev.nudge.bandit.Pool;
import dev.nudge.bandit.RewardRules;
import dev.nudge.bandit.UniformPolicy;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Cell;
import dev.nudge.bandit.campaign.Grid;
import dev.nudge.bandit.campaign.Pricing;
import dev.nudge.bandit.catalogue.Catalogue;
import dev.nudge.events.Context;
import dev.nudge.events.Recommendation;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.decision.DecisionEvents;
import dev.nudge.streams.learning.StatisticsKeys;
import dev.nudge.streams.learning.StoredStatistics;
import dev.nudge.streams.settings.Layout;
import dev.nudge.streams.store.Store;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The topology and the bare policy, fed the same rounds, must choose the same arms for the same gaps. */
class RoundForRoundTest {
    private static final Pricing PRICING =
            new Pricing(null, 1, Pricing.UNLIMITED, Pricing.UNLIMITED, Pricing.Period.TOTAL);
    private static final int ROUNDS = 800;
    private static final int DELAY = 5;
    private static final RewardRules REWARD = new RewardRules(-10, 10);

    @ParameterizedTest(name = "{0} with {1} features over {2}")
    @CsvSource({
        "uniform, 0, box",
        "uniform, 1, box",
        "adaptive, 0, box",
        "adaptive, 2, box",
        "uniform, 1, items",
        "adaptive, 1, items"
    })
    void theyAgree(String type, int features, String kind) throws IOException {
        ContextSpace contexts = new ContextSpace(
                IntStream.range(0, features)
                        .mapToObj(i -> new Axis("x" + i, -5, 5))
                        .toList(),
                Map.of());
        ArmSpace arms = kind.equals("box")
                ? new Box(List.of(new Axis("a", 0, 1), new Axis("b", 0, 1, 0.25)))
                : new Catalogue(
                        List.of("a", "b"),
                        IntStream.range(0, 300).mapToObj(i -> "sku" + i).toList(),
                        new double[][] {
                            new Random(1).doubles(300).toArray(),
                            new Random(2).doubles(300).toArray()
                        });
        Policy policy = type.equals("uniform")
                ? new UniformPolicy(contexts, arms, REWARD, 0.2, 1, null)
                : new AdaptivePolicy(contexts, arms, REWARD, 2, 1);
        Campaign campaign = new Campaign("c", contexts, arms, REWARD, policy, 0.25, PRICING);

        Random random = new Random(7);
        Pool pool = policy.pool();
        Map<Cell, Learner> inMemory = new HashMap<>();
        Deque<Runnable> rewards = new ArrayDeque<>();
        try (Rig rig = new Rig(campaign)) {
            for (int round = 0; round < ROUNDS; round++) {
                double[] point = random.doubles(features, -5, 5).toArray();
                Grid.Snapped snapped = campaign.grid().snap(point, List.of());
                Learner learner =
                        inMemory.computeIfAbsent(snapped.cell(), cell -> pool.learner(cell.segments(), cell.square()));
                Choice expected = learner.decide(snapped.position(), gap -> true);

                Recommendation actual = rig.decide(new Context(
                        "c", "e" + round, null, DecisionEvents.named(campaign.featureNames(), point), Map.of()));
                assertThat(actual)
                        .as("round %d", round)
                        .extracting("arm", "item", "greedyItem", "gap", "estimate")
                        .containsExactly(
                                DecisionEvents.named(
                                        campaign.armNames(), expected.arm().values()),
                                expected.arm().item(),
                                expected.greedyArm().item(),
                                expected.gap(),
                                expected.estimate());

                double reward = 1
                        - Math.abs(expected.arm().values()[0] - 0.3)
                        + 0.05 * random.nextGaussian()
                        + 0.5 * expected.gap();
                double paid = PRICING.rewardUnits(PRICING.offerMicros(expected.gap()));
                rewards.add(() -> {
                    learner.learn(snapped.position(), expected.arm(), reward - 0.25 * paid);
                    rig.answer(actual, true, reward);
                });
                if (rewards.size() > DELAY) {
                    rewards.remove().run();
                }
            }

            assertThat(rig.read(Topic.COMPENSATIONS)).isNotEmpty();
            StoredStatistics stored = new StoredStatistics(
                    new StatisticsKeys("c", 0, Layout.of(campaign, 1).digest()),
                    (keys, limit) -> keys.read(rig.store(Store.STATISTICS), limit),
                    0,
                    1);
            inMemory.forEach((cell, learner) -> assertThat(stored.learner(stored.pool(campaign), cell)
                            .learner()
                            .regions())
                    .as("what RocksDB holds for cell %s", cell.id())
                    .usingRecursiveComparison()
                    .isEqualTo(learner.regions()));
        }
    }
}
