package dev.nudge.audit;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nudge.events.Compensation;
import dev.nudge.events.CompensationStatus;
import dev.nudge.schemas.Topic;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Objects;

/** Promise 7: replays each period's offers and voids in order of time, and holds each offer against its own budget. */
final class BudgetRules {
    private static final char TABLE = 'B';

    private final Spill spill;
    private final Findings findings;
    private long sequence;

    private String period = "";
    private long committed;

    BudgetRules(Spill spill, Findings findings) {
        this.spill = spill;
        this.findings = findings;
    }

    /** A void without its offer frees nothing, and an offer that is still moving is left for the next audit. */
    void note(Trail trail) {
        List<Seen<Compensation>> money = trail.of(Topic.COMPENSATIONS);
        List<Seen<Compensation>> offers = money.stream()
                .filter(seen -> seen.settled() && DecisionRules.isOffer(seen.event()))
                .toList();
        offers.forEach(offer -> add(offer.event(), 1));
        money.stream()
                .filter(seen -> seen.event().getStatus() == CompensationStatus.VOID)
                .limit(offers.size())
                .forEach(voided -> add(voided.event(), -1));
    }

    void finish() {
        spill.forEach(TABLE, (group, bytes) -> {
            committed = group.equals(period) ? committed : 0;
            period = group;
            ByteBuffer entry = ByteBuffer.wrap(bytes);
            long change = entry.getLong();
            long budget = entry.getLong();
            committed += change;
            if (change > 0 && committed > budget) {
                findings.breach(
                        Breach.Kind.OVER_BUDGET,
                        UTF_8.decode(entry).toString(),
                        "this offer took " + group + " to " + committed + " micros, over its budget of " + budget);
            }
        });
    }

    /** Within one millisecond a void goes first, since the offer may have used its money. */
    private void add(Compensation event, int sign) {
        byte[] id = event.getDecisionId().getBytes(UTF_8);
        spill.put(
                Spill.key(
                        TABLE,
                        event.getCampaign() + " (" + event.getPeriod() + ")",
                        event.getTimestamp().toEpochMilli(),
                        sign + 1,
                        sequence++),
                ByteBuffer.allocate(2 * Long.BYTES + id.length)
                        .putLong(sign * event.getAmountMicros())
                        .putLong(Objects.requireNonNullElse(event.getBudgetMicros(), Long.MAX_VALUE))
                        .put(id)
                        .array());
    }
}
