package dev.nudge.streams.budget;

import dev.nudge.bandit.campaign.BudgetCalendar;
import dev.nudge.bandit.campaign.Pricing;
import dev.nudge.streams.store.ByteReader;
import dev.nudge.streams.store.ByteWriter;
import java.time.ZoneOffset;

/**
 * A campaign's budget, as the settings topic last recorded it.
 *
 * @param paced whether it is released evenly over its period
 * @param revision how often it has been changed; the highest that a partition has heard of is in force there
 */
public record Budget(long micros, BudgetCalendar calendar, boolean paced, long revision) {
    /** The share of a paced budget that is released ahead of time, so that a period does not begin with nothing. */
    private static final double PACING_LEAD = 1.0 / 24;

    public Budget(long micros, Pricing.Period period, long revision) {
        this(micros, new BudgetCalendar(period, ZoneOffset.UTC), false, revision);
    }

    public static Budget of(Pricing pricing, long revision) {
        return new Budget(pricing.budgetMicros(), pricing.calendar(), pricing.paced(), revision);
    }

    public boolean unlimited() {
        return micros == Pricing.UNLIMITED;
    }

    /** What a partition gets in each period. The shares add up to the budget exactly. */
    long share(int partition, int partitions) {
        return micros / partitions + (partition < micros % partitions ? 1 : 0);
    }

    /** The part of a share that is released by a time: min(1, s + 1/24), when a share s of the period has passed. */
    long released(long share, long now) {
        double part = paced ? calendar.elapsed(now) + PACING_LEAD : 1;
        return part >= 1 ? share : (long) (share * part);
    }

    /** The part of a share that is released when a period begins. */
    long releasedAtStart(long share) {
        return paced ? (long) (share * PACING_LEAD) : share;
    }

    /** The first format version that can hold it, and so the version of any value that it is part of. */
    public int version() {
        return paced || !calendar.isUtc() || calendar.period().compareTo(Pricing.Period.DAY) > 0 ? 2 : 1;
    }

    public ByteWriter write(ByteWriter out) {
        out.number(micros).tag(calendar.period().ordinal()).number(revision);
        return version() == 1 ? out : out.zone(calendar.zone()).flag(paced);
    }

    public static Budget read(ByteReader in) {
        Budget plain = new Budget(in.number(), in.choice(Pricing.Period.values()), in.number());
        return in.version() == 1
                ? plain
                : new Budget(
                        plain.micros,
                        new BudgetCalendar(plain.calendar.period(), in.zone()),
                        in.flag(),
                        plain.revision);
    }
}
