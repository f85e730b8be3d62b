package dev.nudge.audit;

import static dev.nudge.audit.Breach.Kind.DECIDED_TWICE;
import static dev.nudge.audit.Breach.Kind.DECISION_WITHOUT_CONTEXT;

import dev.nudge.events.Context;
import dev.nudge.events.Recommendation;
import dev.nudge.schemas.Topic;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Promises 1, 2 and 13 to 15, for one campaign and eventId: every context gets one recommendation or one dead letter. */
final class ContextRules {
    private final Retention retention;
    private final Findings findings;
    private final OwnerRules owner;

    ContextRules(Retention retention, Findings findings, OwnerRules owner) {
        this.owner = owner;
        this.retention = retention;
        this.findings = findings;
    }

    void check(Trail trail) {
        List<Seen<Context>> contexts = trail.of(Topic.CONTEXTS).stream()
                .filter(seen -> seen.deadLetter().isEmpty())
                .toList();
        List<Seen<Recommendation>> recommendations = trail.of(Topic.RECOMMENDATIONS);

        long due = contexts.stream()
                .filter(seen -> seen.settled()
                        && retention.holds(Topic.RECOMMENDATIONS, seen.timestamp())
                        && retention.holdsDeadLetters(seen.timestamp()))
                .count();
        for (long missing = due - recommendations.size(); missing > 0; missing--) {
            findings.unanswered(trail.id(), "a context has neither a recommendation nor a dead letter");
        }
        findings.count(
                Findings.Total.PENDING,
                Math.max(
                        0,
                        Math.min(
                                contexts.size() - recommendations.size(),
                                contexts.stream()
                                        .filter(seen -> !seen.settled())
                                        .count())));

        long needingContext = recommendations.stream()
                .filter(seen -> seen.settled() && retention.holds(Topic.CONTEXTS, earliestContext(seen.event())))
                .count();
        if (needingContext > contexts.size()) {
            findings.breach(
                    DECISION_WITHOUT_CONTEXT,
                    trail.id(),
                    needingContext + " recommendations for " + contexts.size() + " usable contexts");
        }

        List<String> asking = new ArrayList<>(
                contexts.stream().map(seen -> seen.event().getAgentId()).toList());
        for (Seen<Recommendation> seen : recommendations) {
            boolean asked = asking.remove(seen.event().getAgentId());
            if (!asked
                    && !asking.isEmpty()
                    && seen.settled()
                    && seen.timestamp() > owner.upgradedAt()
                    && retention.holds(Topic.CONTEXTS, earliestContext(seen.event()))) {
                findings.breach(
                        Breach.Kind.OTHER_AGENTS_DECISION,
                        trail.id(),
                        "decision " + seen.event().getDecisionId() + " was given to a context of another agent");
            }
        }

        // An instance drops a context's limits until it has heard that the upgrade has ended.
        if (!contexts.isEmpty() && contexts.stream().allMatch(seen -> seen.timestamp() > owner.followedUpgradeAt())) {
            recommendations.stream()
                    .filter(seen -> seen.settled()
                            && !seen.event().getRepeat()
                            && retention.holds(Topic.CONTEXTS, earliestContext(seen.event())))
                    .forEach(seen -> ArmRules.check(
                            seen.event(), contexts.stream().map(Seen::event).toList(), findings));
        }
        Map<String, Recommendation> latestInCell = new HashMap<>();
        trail.events(Topic.RECOMMENDATIONS, decision -> !decision.getRepeat()).stream()
                .sorted(Comparator.comparing(Recommendation::getTimestamp))
                .forEach(decision -> {
                    Recommendation earlier = latestInCell.put(decision.getCell(), decision);
                    if (earlier != null && !decision.getTimestamp().isAfter(earlier.getExpiresAt())) {
                        findings.breach(
                                DECIDED_TWICE,
                                trail.id(),
                                "decision " + decision.getDecisionId() + " was made while " + earlier.getDecisionId()
                                        + " was still remembered");
                    }
                });
    }

    /** A context that had waited longer than the window would have been stale. */
    private static long earliestContext(Recommendation recommendation) {
        return 2 * recommendation.getTimestamp().toEpochMilli()
                - recommendation.getExpiresAt().toEpochMilli();
    }
}
