package dev.nudge.sim.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nudge.bandit.AdaptivePolicy;
import dev.nudge.bandit.Axis;
import dev.nudge.bandit.ContextSpace;
import dev.nudge.bandit.Items;
import dev.nudge.bandit.RewardRules;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Pricing;
import dev.nudge.events.Recommendation;
import dev.nudge.sim.problem.Behaviour;
import dev.nudge.sim.problem.Request;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WorldTest {
    private static final ContextSpace CONTEXTS = new ContextSpace(
            List.of(new Axis("basket", 1, 10_000, 0, true, true)), Map.of("city", List.of("Oslo", "*")));
    private static final Items ITEMS = new Items(List.of("standard", "express", "pickup"));
    private static final RewardRules REWARD = new RewardRules(1, 5);
    private static final Campaign CAMPAIGN = new Campaign(
            "shipping",
            CONTEXTS,
            ITEMS,
            REWARD,
            new AdaptivePolicy(CONTEXTS, ITEMS, REWARD, 4, 4),
            0,
            new Pricing(null, 1, 0, 0, Pricing.Period.TOTAL));

    @ParameterizedTest
    @ValueSource(strings = {"ridge", "peaks", "cities"})
    void sendsWhatSuchACampaignTakesAndKnowsItsBestItem(String problem) {
        World world = World.over(CAMPAIGN, problem, Behaviour.DEFAULT);
        SplittableRandom random = new SplittableRandom(1);
        List<Double> baskets = new ArrayList<>();
        Set<String> cities = new HashSet<>();
        for (int round = 0; round < 1000; round++) {
            Request request = world.problem().request(round, random);
            Map<String, String> segments = world.segments(request, random);
            baskets.add(CAMPAIGN.grid()
                    .snap(world.features(request, random), segments)
                    .features()[0]);
            cities.add(segments.get("city"));

            assertThat(ITEMS.names().stream()
                            .mapToDouble(item -> world.problem().regret(request, world.unitArm(recommending(item))))
                            .min())
                    .hasValue(0);
        }

        assertThat(baskets).filteredOn(basket -> basket.isNaN()).hasSizeBetween(60, 140);
        assertThat(baskets).filteredOn(basket -> basket < 100).hasSizeBetween(400, 500);
        assertThat(cities).containsOnly("Oslo", "unlisted");
        assertThatThrownBy(() -> world.unitArm(recommending("drone"))).isInstanceOf(LoadException.class);
    }

    private static Recommendation recommending(String item) {
        Recommendation recommendation = new Recommendation();
        recommendation.setArm(Map.of());
        recommendation.setItem(item);
        return recommendation;
    }
}
