package dev.nudge.streams.topology;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nudge.bandit.RewardRules;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.PolicyOptions;
import dev.nudge.bandit.campaign.Pricing;
import dev.nudge.events.Recommendation;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.decision.DecisionId;
import dev.nudge.streams.messaging.HopMessage;
import dev.nudge.streams.settings.Campaigns;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One cell's traffic on several partitions. */
class ShardsTest {
    private static final int PARTITIONS = 6;

    @Test
    void eachShardTakesAnEvenPartAndRetriesStayTogether() {
        try (PartitionedRig rig = new PartitionedRig(PARTITIONS, campaign(6, Rig.EUROS))) {
            sendAll(rig, 1200);
            sendAll(rig, 1200);
            assertThat(decisionsByPartition(rig).values())
                    .hasSize(6)
                    .allMatch(decisions -> decisions > 160 && decisions < 240);
            assertThat(rig.all(Topic.RECOMMENDATIONS))
                    .filteredOn(Recommendation::getRepeat)
                    .hasSize(1200);
            assertThat(rig.messages(HopMessage.Request.class)).isEqualTo(2400);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aRetryIsARepeatAfterAnyChangesOfTheCount(boolean capped) {
        Pricing pricing =
                capped ? new Pricing(null, 1, 5, Pricing.UNLIMITED, Rig.EUROS.calendar(), false, 50) : Rig.EUROS;
        try (PartitionedRig rig = new PartitionedRig(PARTITIONS, campaign(1, pricing))) {
            Map<Integer, Long> earlier = new TreeMap<>();
            int sent = 0;
            for (int shards : new int[] {1, 6, 4, 1}) {
                earlier.remove(shards);
                rig.moveAll(instance(campaign(shards, pricing), earlier));
                sent += 60;
                sendAll(rig, sent);
                earlier.put(shards, Long.MAX_VALUE);
            }
            assertThat(rig.deadLetters()).isEmpty();
            assertThat(rig.all(Topic.RECOMMENDATIONS))
                    .hasSize(600)
                    .filteredOn(decision -> !decision.getRepeat())
                    .hasSize(240);
        }
    }

    @Test
    void onceTheOldDecisionsAreForgottenAContextGoesStraightToItsShard() {
        try (PartitionedRig rig = new PartitionedRig(PARTITIONS, campaign(1, Rig.EUROS))) {
            rig.moveAll(instance(campaign(6, Rig.EUROS), Map.of(1, 1L)));
            sendAll(rig, 60);
            assertThat(rig.messages(HopMessage.Request.class)).isEqualTo(60);
        }
    }

    private static InstanceParts instance(Campaign campaign, Map<Integer, Long> earlier) {
        Campaigns campaigns = Rig.running(campaign, PARTITIONS, 0, false);
        Campaigns.Running running = campaigns.get("c");
        campaigns.replace(List.of(
                new Campaigns.Running(campaign, running.layout(), running.budget(), false, 0, new TreeMap<>(earlier))));
        return Rig.parts(campaigns);
    }

    private static void sendAll(PartitionedRig rig, int contexts) {
        IntStream.range(0, contexts).forEach(i -> rig.send(Topic.CONTEXTS, Rig.context("order-" + i, 0)));
        rig.settle();
    }

    private static Map<Integer, Long> decisionsByPartition(PartitionedRig rig) {
        return rig.all(Topic.RECOMMENDATIONS).stream()
                .filter(decision -> !decision.getRepeat())
                .collect(Collectors.groupingBy(
                        decision -> DecisionId.parse(decision.getDecisionId()).partition(), Collectors.counting()));
    }

    private static Campaign campaign(int shards, Pricing pricing) {
        return Rig.campaign(Rig.stars(RewardRules.Aggregation.FIRST, null), 0, pricing)
                .with(new PolicyOptions(null, 0, shards));
    }
}
