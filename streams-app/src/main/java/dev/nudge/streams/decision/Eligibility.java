package dev.nudge.streams.decision;

import dev.nudge.bandit.Allowed;
import dev.nudge.bandit.Arm;
import dev.nudge.bandit.Box;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Control;
import dev.nudge.events.Context;
import dev.nudge.schemas.DeadLetter;
import dev.nudge.streams.messaging.Refusal;
import org.jspecify.annotations.Nullable;

/**
 * What one context may be given.
 *
 * @param baseline null in the learning group
 */
record Eligibility(Allowed allowed, @Nullable Arm baseline) {
    /**
     * Both groups get the same checks, or refusals would make them differ.
     *
     * @throws Refusal if the context allows nothing, or has no usable baseline
     */
    static Eligibility of(Context context, Campaign campaign) {
        try {
            Allowed allowed =
                    Allowed.of(campaign.arms(), context.getArmMin(), context.getArmMax(), context.getExcludedItems());
            Control control = campaign.control();
            if (control == null) {
                return new Eligibility(allowed, null);
            }
            Arm baseline = baseline(context, campaign, control);
            return new Eligibility(
                    allowed,
                    control.holds(Control.place(campaign.name(), context.getAgentId(), context.getEventId()))
                            ? baseline
                            : null);
        } catch (IllegalArgumentException e) {
            throw new Refusal(DeadLetter.Code.BAD_CONTEXT, e.getMessage());
        }
    }

    private static Arm baseline(Context context, Campaign campaign, Control control) {
        boolean ofBox = campaign.arms() instanceof Box;
        String field = ofBox ? "baselineArm" : "baselineItem";
        if (context.getBaselineArm().isEmpty() && context.getBaselineItem() == null) {
            if (control.baseline() == null) {
                throw new IllegalArgumentException(
                        field + " is missing, and the campaign has no " + (ofBox ? "control.arm" : "control.item"));
            }
            return control.baseline();
        }
        try {
            return campaign.arms().arm(context.getBaselineArm(), context.getBaselineItem());
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(field + ": " + e.getMessage(), e);
        }
    }
}
