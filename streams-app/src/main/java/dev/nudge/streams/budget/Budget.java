package dev.nudge.streams.budget;

import dev.nudge.bandit.campaign.Pricing;
import dev.nudge.streams.store.ByteReader;
import dev.nudge.streams.store.ByteWriter;

/**
 * A campaign's budget, as the settings topic last recorded it.
 *
 * @param revision how often it has been changed; the highest that a partition has heard of is in force there
 */
public record Budget(long micros, Pricing.Period period, long revision) {
    public boolean unlimited() {
        return micros == Pricing.UNLIMITED;
    }

    /** What a partition starts each period with. The shares add up to the budget exactly. */
    public long share(int partition, int partitions) {
        return micros / partitions + (partition < micros % partitions ? 1 : 0);
    }

    public ByteWriter write(ByteWriter out) {
        return out.number(micros).tag(period.ordinal()).number(revision);
    }

    public static Budget read(ByteReader in) {
        return new Budget(in.number(), in.choice(Pricing.Period.values()), in.number());
    }
}
