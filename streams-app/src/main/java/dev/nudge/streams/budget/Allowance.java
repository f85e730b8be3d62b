package dev.nudge.streams.budget;

import dev.nudge.bandit.campaign.Pricing;
import dev.nudge.streams.store.ByteReader;
import dev.nudge.streams.store.ByteWriter;
import java.util.BitSet;

/**
 * The part of a campaign's budget that one partition may offer in the current period: its share, plus what other
 * partitions gave it, less what it gave them. A gift leaves one allowance before it reaches the next, so together they
 * never hold more than the budget.
 */
public final class Allowance {
    private Budget budget;
    private long period;
    private long received;
    private long spent;
    /** The partitions that are known to be within their allowance under this revision of the budget. */
    private final BitSet solvent;

    public Allowance(Budget budget) {
        this(budget, 0, 0, 0, new BitSet());
    }

    private Allowance(Budget budget, long period, long received, long spent, BitSet solvent) {
        this.budget = budget;
        this.period = period;
        this.received = received;
        this.spent = spent;
        this.solvent = solvent;
    }

    public Budget budget() {
        return budget;
    }

    long period() {
        return period;
    }

    /** Moves on to a newer budget and to the period of a time. It never goes back to an older one of either. */
    public void catchUp(Budget known, long now) {
        if (known.revision() > budget.revision()) {
            budget = known;
            solvent.clear();
        }
        long current = budget.calendar().number(now);
        if (current > period) {
            period = current;
            received = 0;
            spent = 0;
        }
    }

    public boolean covers(long time) {
        return budget.calendar().number(time) == period;
    }

    /** Open and payable offers of the period that a time is in. */
    public long spent(long now) {
        return covers(now) ? spent : 0;
    }

    /** What is released and not spent. It is negative when a lowered budget has left this partition overdrawn. */
    public long free(int partition, int partitions, long now) {
        return budget.unlimited()
                ? Pricing.UNLIMITED
                : budget.released(budget.share(partition, partitions), now) + received - spent;
    }

    /** What is not spent, whether pacing has released it or not. */
    long unspent(int partition, int partitions) {
        return budget.share(partition, partitions) + received - spent;
    }

    /** Money of a period that is over changes nothing. A negative amount frees money. */
    public void spend(long micros, long offeredAt) {
        spent += covers(offeredAt) ? micros : 0;
    }

    /** A negative amount gives money away. */
    public void receive(long micros, long givenAt) {
        received += covers(givenAt) ? micros : 0;
    }

    public boolean isSolvent(int partition) {
        return budget.revision() == 0 || solvent.get(partition);
    }

    public boolean allSolvent(int partitions) {
        return budget.revision() == 0 || solvent.cardinality() == partitions;
    }

    public void markSolvent(int partition) {
        solvent.set(partition);
    }

    public ByteWriter write(ByteWriter out) {
        return budget.write(out).number(period).number(received).number(spent).block(solvent.toByteArray());
    }

    public static Allowance read(ByteReader in) {
        return new Allowance(Budget.read(in), in.number(), in.number(), in.number(), BitSet.valueOf(in.block()));
    }
}
