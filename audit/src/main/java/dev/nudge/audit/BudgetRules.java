package dev.nudge.audit;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nudge.events.Compensation;
import dev.nudge.events.CompensationStatus;
import dev.nudge.schemas.Topic;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Objects;

/**
 * Promises 7 and 10 to 12, and pacing. It replays the offers and voids of each period, and of each agent in it, in order of time, and
 * holds each offer against the limit that it was made under.
 */
final class BudgetRules {
    private static final char BY_PERIOD = 'B';
    private static final char BY_AGENT = 'A';

    private final Spill spill;
    private final Findings findings;
    private final OwnerRules owner;
    private long sequence;

    private String currentGroup = "";
    private long committed;

    BudgetRules(Spill spill, Findings findings, OwnerRules owner) {
        this.spill = spill;
        this.findings = findings;
        this.owner = owner;
    }

    /** A void without its offer frees nothing, and an offer that is still moving is left for the next audit. */
    void note(Trail trail) {
        List<Compensation> offers = trail.of(Topic.COMPENSATIONS).stream()
                .filter(seen -> seen.settled() && DecisionRules.isOffer(seen.event()))
                .map(Seen::event)
                .toList();
        List<Compensation> voids =
                trail.events(Topic.COMPENSATIONS, event -> event.getStatus() == CompensationStatus.VOID);
        for (int i = 0; i < offers.size(); i++) {
            Compensation offer = offers.get(i);
            List<Compensation> steps = i < voids.size() ? List.of(offer, voids.get(i)) : List.of(offer);
            String period = offer.getCampaign() + " (" + offer.getPeriod() + ")";
            OwnerRules.Limits limits = owner.limits(offer.getCampaign(), offer.getTimestamp());
            long stated = Objects.requireNonNullElse(offer.getBudgetMicros(), Long.MAX_VALUE);
            long budget = limits.paced() ? (long) Math.ceil(stated * owner.pacedShare(offer)) : stated;
            steps.forEach(step -> add(BY_PERIOD, period, step, budget));
            if (stated > limits.budgetMicros()
                    || Objects.requireNonNullElse(offer.getMaxOfferMicros(), Long.MAX_VALUE)
                            > limits.maxOfferMicros()) {
                findings.breach(
                        Breach.Kind.OLD_SETTINGS,
                        trail.id(),
                        "it was offered under a budget or maxOffer that had been lowered");
            }
            long cap = limits.perAgentMicros();
            if (cap != Long.MAX_VALUE && offer.getAgentId() == null) {
                findings.breach(Breach.Kind.OFFER_WITHOUT_AGENT, trail.id(), "an offer under perAgent names no agent");
            } else if (cap != Long.MAX_VALUE) {
                steps.forEach(step -> add(BY_AGENT, "agent " + offer.getAgentId() + " in " + period, step, cap));
            }
            if (owner.wasPaused(offer.getCampaign(), offer.getTimestamp())) {
                findings.breach(
                        Breach.Kind.OFFER_WHILE_PAUSED,
                        trail.id(),
                        "it was offered at " + offer.getTimestamp() + ", during a pause");
            }
        }
    }

    void finish() {
        replay(BY_PERIOD, Breach.Kind.OVER_BUDGET, "budget");
        replay(BY_AGENT, Breach.Kind.OVER_PER_AGENT, "perAgent");
    }

    private void replay(char table, Breach.Kind kind, String limitName) {
        spill.forEach(table, (group, bytes) -> {
            committed = group.equals(currentGroup) ? committed : 0;
            currentGroup = group;
            ByteBuffer entry = ByteBuffer.wrap(bytes);
            long change = entry.getLong();
            long limit = entry.getLong();
            committed += change;
            if (change > 0 && committed > limit) {
                findings.breach(
                        kind,
                        UTF_8.decode(entry).toString(),
                        "this offer took " + group + " to " + committed + " micros, over its " + limitName + " of "
                                + limit);
            }
        });
    }

    /** Within one millisecond a void goes first, since the offer may have used its money. */
    private void add(char table, String group, Compensation event, long limit) {
        int sign = DecisionRules.isOffer(event) ? 1 : -1;
        byte[] id = event.getDecisionId().getBytes(UTF_8);
        spill.put(
                Spill.key(table, group, event.getTimestamp().toEpochMilli(), sign + 1, sequence++),
                ByteBuffer.allocate(2 * Long.BYTES + id.length)
                        .putLong(sign * event.getAmountMicros())
                        .putLong(limit)
                        .put(id)
                        .array());
    }
}
