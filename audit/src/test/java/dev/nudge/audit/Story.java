package dev.nudge.audit;

import dev.nudge.events.Compensation;
import dev.nudge.events.CompensationStatus;
import dev.nudge.events.Context;
import dev.nudge.events.Outcome;
import dev.nudge.events.OutcomeStatus;
import dev.nudge.events.Recommendation;
import dev.nudge.events.Reward;
import dev.nudge.events.VoidReason;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.avro.specific.SpecificRecord;

/** The events of one decision. */
final class Story {
    static final Instant NOON = Instant.parse("2030-01-01T12:00:00Z");
    private static final Duration WINDOW = Duration.ofMinutes(10);

    final Context context;
    final Recommendation decision;
    final Compensation offer;
    final Compensation settlement;
    final Reward reward;
    final Outcome outcome;
    final List<SpecificRecord> events = new ArrayList<>();
    Instant rewardAt;

    Story(String id, int minute, OutcomeStatus status) {
        Instant at = NOON.plus(Duration.ofMinutes(minute));
        boolean taken = status == OutcomeStatus.REWARDED;
        Instant end = status == OutcomeStatus.EXPIRED ? at.plus(WINDOW) : at.plusSeconds(5);
        Map<String, Double> arm = Map.of("a", 0.5);
        context = new Context("c", id, null, Map.of(), Map.of());
        decision = new Recommendation(
                "c",
                "0",
                id,
                id,
                null,
                null,
                at,
                arm,
                arm,
                null,
                null,
                1.0,
                0.5,
                60L,
                null,
                at.plus(WINDOW),
                false,
                false);
        offer = new Compensation(
                "c", "0", id, id, null, null, at, CompensationStatus.OFFERED, 60L, 0.5, null, "2030-01-01", 130L, 60L);
        settlement = Compensation.newBuilder(offer)
                .setTimestamp(end)
                .setStatus(taken ? CompensationStatus.PAYABLE : CompensationStatus.VOID)
                .setReason(taken ? null : VoidReason.valueOf(status.name()))
                .build();
        reward = new Reward(id, taken, taken ? 4.0 : null, null);
        rewardAt = at.plusSeconds(4);
        outcome = new Outcome(
                "c",
                "0",
                id,
                id,
                null,
                null,
                end,
                status,
                Map.of(),
                Map.of(),
                arm,
                null,
                reward.getReward(),
                reward.getReward(),
                0.5,
                taken ? 60L : 0L);
        events.addAll(List.of(context, decision, offer, settlement, outcome));
        if (status != OutcomeStatus.EXPIRED) {
            events.add(reward);
        }
    }

    void drop(SpecificRecord... lost) {
        events.removeAll(List.of(lost));
    }
}
