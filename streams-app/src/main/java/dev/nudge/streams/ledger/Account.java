package dev.nudge.streams.ledger;

import dev.nudge.streams.budget.Allowance;
import dev.nudge.streams.budget.Budget;
import dev.nudge.streams.store.ByteReader;
import dev.nudge.streams.store.ByteWriter;
import dev.nudge.streams.store.KeyRange;
import org.apache.kafka.common.utils.Bytes;

/** Everything that one partition keeps about a campaign as a whole. It outlives resets, and the campaign itself. */
public final class Account {
    private static final int LATEST_VERSION = 2;

    private final String campaign;
    private final Totals totals;
    private final Allowance allowance;
    private long generation;
    private boolean hasOldStatistics;

    public Account(String campaign, Budget budget) {
        this(campaign, new Totals(), new Allowance(budget), 0, false);
    }

    private Account(String campaign, Totals totals, Allowance allowance, long generation, boolean hasOldStatistics) {
        this.campaign = campaign;
        this.totals = totals;
        this.allowance = allowance;
        this.generation = generation;
        this.hasOldStatistics = hasOldStatistics;
    }

    public static Bytes key(String campaign) {
        return new ByteWriter().tag('A').text(campaign).key();
    }

    public static KeyRange all() {
        return KeyRange.startingWith(new ByteWriter().tag('A'));
    }

    public String campaign() {
        return campaign;
    }

    public Totals totals() {
        return totals;
    }

    public Allowance allowance() {
        return allowance;
    }

    /** How often the campaign has been reset. */
    public long generation() {
        return generation;
    }

    /** Whether statistics from before a reset are still to be deleted. */
    public boolean hasOldStatistics() {
        return hasOldStatistics;
    }

    public void reset() {
        generation++;
        hasOldStatistics = true;
    }

    public void oldStatisticsDeleted() {
        hasOldStatistics = false;
    }

    public byte[] encode() {
        ByteWriter out = new ByteWriter().tag(allowance.budget().version()).text(campaign);
        return allowance
                .write(totals.write(out))
                .number(generation)
                .flag(hasOldStatistics)
                .bytes();
    }

    public static Account decode(byte[] bytes) {
        return ByteReader.read(
                "a campaign's account",
                LATEST_VERSION,
                bytes,
                in -> new Account(in.text(), Totals.read(in), Allowance.read(in), in.number(), in.flag()));
    }
}
