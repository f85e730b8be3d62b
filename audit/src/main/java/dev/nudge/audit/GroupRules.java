package dev.nudge.audit;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nudge.events.Group;
import dev.nudge.events.Outcome;
import dev.nudge.events.Recommendation;
import dev.nudge.schemas.Topic;
import java.nio.ByteBuffer;

/** Promise 14: a control decision is unpaid, and an agent's group follows from the share alone. */
final class GroupRules {
    private static final char BY_AGENT = 'G';

    private final Spill spill;
    private final Findings findings;
    private String currentAgent = "";
    private boolean wasInControl;
    private long sequence;

    GroupRules(Spill spill, Findings findings) {
        this.spill = spill;
        this.findings = findings;
    }

    void note(Trail trail) {
        for (Recommendation decision :
                trail.events(Topic.RECOMMENDATIONS, each -> each.getGroup() == Group.CONTROL && !each.getRepeat())) {
            if (decision.getGap() != 0 || decision.getOfferMicros() != 0) {
                findings.breach(Breach.Kind.CONTROL_PAID, trail.id(), "a control decision has a gap or an offer");
            }
        }
        for (Outcome outcome :
                trail.events(Topic.OUTCOMES, each -> each.getControlShare() != null && each.getAgentId() != null)) {
            boolean inControl = outcome.getGroup() == Group.CONTROL;
            byte[] id = outcome.getDecisionId().getBytes(UTF_8);
            // The bits of a share sort as the share does, and under one share the control group comes first.
            spill.put(
                    Spill.key(
                            BY_AGENT,
                            "agent " + outcome.getAgentId() + " of " + outcome.getCampaign(),
                            Double.doubleToLongBits(Math.abs(outcome.getControlShare())),
                            inControl ? 0 : 1,
                            sequence++),
                    ByteBuffer.allocate(1 + id.length)
                            .put((byte) (inControl ? 1 : 0))
                            .put(id)
                            .array());
        }
    }

    /** In order of share, an agent who has been in the control group must stay there. */
    void finish() {
        spill.forEach(BY_AGENT, (agent, entry) -> {
            boolean inControl = entry[0] == 1;
            wasInControl = inControl || (wasInControl && agent.equals(currentAgent));
            currentAgent = agent;
            if (wasInControl && !inControl) {
                findings.breach(
                        Breach.Kind.GROUP_CHANGED,
                        new String(entry, 1, entry.length - 1, UTF_8),
                        agent + " was in the learning group, and under no larger a share in the control group");
            }
        });
    }
}
