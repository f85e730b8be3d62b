package dev.nudge.streams.ledger;

import dev.nudge.streams.store.ByteReader;
import dev.nudge.streams.store.ByteWriter;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A campaign's counts and the sum of its ratings, over some partitions and some stretch of time. */
public final class Totals {
    private static final int COUNTS = Count.values().length;

    private final long[] counts;
    private double rewardSum;

    public Totals() {
        this(new long[COUNTS], 0);
    }

    private Totals(long[] counts, double rewardSum) {
        this.counts = counts;
        this.rewardSum = rewardSum;
    }

    public long get(Count count) {
        return counts[count.ordinal()];
    }

    public void add(Count count, long amount) {
        counts[count.ordinal()] += amount;
    }

    public void addRating(double reward) {
        rewardSum += reward;
    }

    public long open() {
        return get(Count.DECISIONS)
                - get(Count.REWARDED)
                - get(Count.ACCEPTED)
                - get(Count.DECLINED)
                - get(Count.EXPIRED);
    }

    public long openMicros() {
        return get(Count.OFFERED_MICROS) - get(Count.PAYABLE_MICROS) - get(Count.VOID_MICROS);
    }

    /** The mean of the ratings as reported; null before the first. */
    public @Nullable Double meanReward() {
        return get(Count.REWARDED) == 0 ? null : rewardSum / get(Count.REWARDED);
    }

    boolean isZero() {
        return Arrays.stream(counts).allMatch(count -> count == 0);
    }

    public Totals plus(Totals other) {
        return combined(other, 1);
    }

    Totals minus(Totals other) {
        return combined(other, -1);
    }

    private Totals combined(Totals other, int sign) {
        long[] sums = new long[COUNTS];
        Arrays.setAll(sums, i -> counts[i] + sign * other.counts[i]);
        return new Totals(sums, rewardSum + sign * other.rewardSum);
    }

    ByteWriter write(ByteWriter out) {
        int kinds = COUNTS;
        while (kinds > Count.OF_FIRST_RELEASE && counts[kinds - 1] == 0) {
            kinds--;
        }
        return out.numbers(Arrays.copyOf(counts, kinds)).real(rewardSum);
    }

    static Totals read(ByteReader in) {
        return new Totals(in.counts(COUNTS), in.real());
    }
}
