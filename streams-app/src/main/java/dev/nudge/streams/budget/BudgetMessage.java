package dev.nudge.streams.budget;

import dev.nudge.streams.store.ByteReader;
import dev.nudge.streams.store.ByteWriter;

/**
 * From one partition to another, about a campaign's budget. It carries the budget that the sender knows, so a newer one
 * spreads with every message.
 *
 * @param micros the sender's free money for ASK, and the gift for GIVE
 * @param wantedMicros for ASK, the offer that the sender could not afford
 */
public record BudgetMessage(
        Kind kind, String campaign, Budget budget, int from, long sentAt, long micros, long wantedMicros) {
    /** Stored by position. */
    public enum Kind {
        ASK,
        GIVE,
        SOLVENT
    }

    /** Tells a partition of a budget, and changes nothing else. It is a gift of zero, which every release can read. */
    public static BudgetMessage announcing(String campaign, Budget budget) {
        return new BudgetMessage(Kind.GIVE, campaign, budget, 0, 0, 0, 0);
    }

    public void write(ByteWriter out) {
        budget.write(out.tag(kind.ordinal()).text(campaign));
        out.number(from).number(sentAt).number(micros).number(wantedMicros);
    }

    public static BudgetMessage read(ByteReader in) {
        return new BudgetMessage(
                in.choice(Kind.values()),
                in.text(),
                Budget.read(in),
                (int) in.number(),
                in.number(),
                in.number(),
                in.number());
    }
}
