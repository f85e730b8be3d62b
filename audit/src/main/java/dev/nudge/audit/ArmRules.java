package dev.nudge.audit;

import dev.nudge.events.Context;
import dev.nudge.events.Group;
import dev.nudge.events.Recommendation;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Promises 14 and 15: a decision has the baseline that its context names, or keeps within its context's limits. */
final class ArmRules {
    private ArmRules() {}

    /** Retries may differ, and the events do not say which of them was decided, so any one may explain the decision. */
    static void check(Recommendation decision, List<Context> contexts, Findings findings) {
        if (decision.getGroup() == Group.CONTROL) {
            if (contexts.stream().noneMatch(context -> isBaseline(decision, context))) {
                findings.breach(
                        Breach.Kind.NOT_THE_BASELINE,
                        decision.getDecisionId(),
                        "a control decision is not the baseline of its context");
            }
        } else if (contexts.stream()
                .noneMatch(context -> allows(context, decision.getArm(), decision.getItem())
                        && allows(context, decision.getGreedyArm(), decision.getGreedyItem()))) {
            findings.breach(
                    Breach.Kind.OUTSIDE_LIMITS,
                    decision.getDecisionId(),
                    "its arm or its greedy arm is one that its context ruled out");
        }
    }

    private static boolean isBaseline(Recommendation decision, Context context) {
        if (decision.getItem() != null) {
            return context.getBaselineItem() == null
                    || context.getBaselineItem().equals(decision.getItem());
        }
        return decision.getArm().entrySet().stream()
                .allMatch(value -> value.getValue()
                        .equals(context.getBaselineArm().getOrDefault(value.getKey(), value.getValue())));
    }

    private static boolean allows(Context context, Map<String, Double> arm, @Nullable String item) {
        return (item == null || !context.getExcludedItems().contains(item))
                && arm.entrySet().stream()
                        .allMatch(value ->
                                value.getValue() >= context.getArmMin().getOrDefault(value.getKey(), value.getValue())
                                        && value.getValue()
                                                <= context.getArmMax().getOrDefault(value.getKey(), value.getValue()));
    }
}
