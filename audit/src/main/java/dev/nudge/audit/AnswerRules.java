package dev.nudge.audit;

import dev.nudge.audit.Breach.Kind;
import dev.nudge.events.Compensation;
import dev.nudge.events.Outcome;
import dev.nudge.events.OutcomeStatus;
import dev.nudge.events.Recommendation;
import dev.nudge.events.Reward;
import dev.nudge.schemas.DeadLetter;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Promises 3 to 6, for one decision: what became of it follows from the rewards that Kafka appended in time. */
final class AnswerRules {
    private final Findings findings;

    private final OwnerRules owner;

    AnswerRules(Findings findings, OwnerRules owner) {
        this.owner = owner;
        this.findings = findings;
    }

    void check(
            Recommendation decision,
            List<Seen<Reward>> rewards,
            @Nullable Compensation settlement,
            @Nullable Outcome outcome) {
        String id = decision.getDecisionId();
        List<Seen<Reward>> inTime = rewards.stream()
                .filter(seen -> seen.timestamp() <= decision.getExpiresAt().toEpochMilli())
                .toList();
        if (inTime.stream().anyMatch(seen -> seen.deadLetter().equals(DeadLetter.Code.UNKNOWN_DECISION.name()))) {
            findings.breach(
                    Kind.REWARD_IN_TIME_IGNORED, id, "a reward that came in time was refused as UNKNOWN_DECISION");
        }
        List<Seen<Reward>> usable =
                inTime.stream().filter(seen -> seen.deadLetter().isEmpty()).toList();
        List<Reward> answers = firstOfEachPartition(usable);
        OutcomeStatus status = outcome == null ? null : outcome.getStatus();
        boolean paid = settlement != null && DecisionRules.isPayable(settlement);
        boolean taken = paid || status == OutcomeStatus.REWARDED || status == OutcomeStatus.ACCEPTED;
        List<Seen<Reward>> ratings = usable.stream()
                .filter(seen -> seen.event().getAccepted() && seen.event().getReward() != null)
                .toList();

        if (taken && answers.stream().noneMatch(Reward::getAccepted)) {
            findings.breach(
                    paid ? Kind.WRONG_SETTLEMENT : Kind.WRONG_OUTCOME,
                    id,
                    "it counts as accepted, and its first answer in time was no acceptance");
        } else if (status == OutcomeStatus.DECLINED && answers.stream().allMatch(Reward::getAccepted)) {
            findings.breach(Kind.WRONG_OUTCOME, id, "it is DECLINED, and its first answer in time was no decline");
        } else if ((status == OutcomeStatus.EXPIRED && !usable.isEmpty())
                || (status == OutcomeStatus.ACCEPTED && !ratings.isEmpty())) {
            findings.breach(Kind.REWARD_IN_TIME_IGNORED, id, "it is " + status + ", although a reward came in time");
        } else if (outcome != null
                && status == OutcomeStatus.REWARDED
                && !follows(outcome.getReward(), ratings, outcome, decision)
                && owner.clipped(decision.getCampaign(), decision.getTimestamp()).stream()
                        .noneMatch(range -> follows(outcome.getReward(), clipped(ratings, range), outcome, decision))) {
            findings.breach(
                    Kind.WRONG_REWARD, id, "its reward of " + outcome.getReward() + " is not what its ratings give");
        } else if (status == null && settlement == null) {
            boolean mustShow = decision.getOfferMicros() > 0 || answers.stream().noneMatch(Reward::getAccepted);
            if (mustShow && usable.stream().anyMatch(Seen::settled)) {
                findings.unanswered(id, "a reward came in time, and nothing followed from it");
            }
        }
    }

    private static List<Seen<Reward>> clipped(List<Seen<Reward>> ratings, OwnerRules.Range range) {
        return ratings.stream()
                .map(seen -> new Seen<>(
                        Reward.newBuilder(seen.event())
                                .setReward(Math.max(
                                        range.min(),
                                        Math.min(range.max(), seen.event().getReward())))
                                .build(),
                        seen.partition(),
                        seen.offset(),
                        seen.timestamp(),
                        seen.settled(),
                        seen.deadLetter()))
                .toList();
    }

    /** Kafka orders records within a partition only, so any of these may have been the first. */
    private static List<Reward> firstOfEachPartition(List<Seen<Reward>> rewards) {
        Map<Integer, Reward> first = new HashMap<>();
        rewards.forEach(seen -> first.putIfAbsent(seen.partition(), seen.event()));
        return List.copyOf(first.values());
    }

    /**
     * The events do not say which aggregation or range a decision had, and the configuration may have changed since. A
     * sum shows only at the end of the window, and a cap can only move it back toward a single rating.
     */
    private static boolean follows(
            @Nullable Double reward, List<Seen<Reward>> ratings, Outcome outcome, Recommendation decision) {
        if (reward == null || ratings.isEmpty()) {
            return false;
        }
        if (firstOfEachPartition(ratings).stream().anyMatch(first -> reward.equals(first.getReward()))) {
            return true;
        }
        // Of ratings that share a rewardId, any one may have been the first.
        Map<Object, DoubleSummaryStatistics> byId = ratings.stream()
                .collect(Collectors.groupingBy(
                        seen -> Objects.<Object>requireNonNullElse(seen.event().getRewardId(), seen),
                        Collectors.summarizingDouble(seen -> seen.event().getReward())));
        DoubleSummaryStatistics single =
                ratings.stream().mapToDouble(seen -> seen.event().getReward()).summaryStatistics();
        double least = Math.min(
                byId.values().stream()
                        .mapToDouble(DoubleSummaryStatistics::getMin)
                        .sum(),
                single.getMax());
        double most = Math.max(
                byId.values().stream()
                        .mapToDouble(DoubleSummaryStatistics::getMax)
                        .sum(),
                single.getMin());
        double slack = 1e-9 * Math.max(1, Math.abs(reward));
        return !outcome.getTimestamp().isBefore(decision.getExpiresAt())
                && reward >= least - slack
                && reward <= most + slack;
    }
}
