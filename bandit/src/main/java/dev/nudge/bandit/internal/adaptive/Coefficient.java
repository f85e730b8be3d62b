package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.internal.EntryWriter;
import dev.nudge.bandit.internal.StoredEntry;

/**
 * One coefficient of a linear model, as a weighted mean of observations. It keeps the sums of its own partition apart
 * from those of the others, since only its own go into a summary.
 */
final class Coefficient {
    /** An estimate θ with standard error s is shrunk to θ · (1 − this · s² / θ²), by James and Stein's rule. */
    static final double SHRINKAGE = 2;

    /** However far an estimate is from zero, its variance is at most this many times the prior one. */
    private static final double MAX_PRIOR_RATIO = 10;

    private static final int MAX_ERA = 1 << 30;

    private final double priorPrecision;
    private final double inverseTrust;

    private double ownWeight;
    private double ownSum;
    private double othersWeight;
    private double othersSum;
    /** How many shifts any partition has detected in it. Each one divides the earlier sums by 4. */
    private int era;

    private double rise;
    private double drop;

    /** @param trust from 0 to 1: the share of an estimate that is believed while it cannot be told from zero */
    Coefficient(double priorVariance, double trust) {
        this.priorPrecision = 1 / priorVariance;
        this.inverseTrust = 1 / trust;
    }

    double sum() {
        return ownSum + othersSum;
    }

    double weight() {
        return ownWeight + othersWeight;
    }

    boolean hasOwnRewards() {
        return ownWeight > 0;
    }

    /**
     * Its variance, in units of the noise. Times {@link #sum}, that is its estimate.
     *
     * @param noise the variance of an observation of weight 1
     */
    double variance(double noise) {
        return variance(noise, 1);
    }

    /** The same if its prior variance is multiplied by 1 / {@code tightness}. */
    double variance(double noise, double tightness) {
        double precision = priorPrecision * tightness;
        double weight = ownWeight + othersWeight;
        double square = sum() * sum();
        double excess = square - SHRINKAGE * weight * noise;
        double least = 1 / (precision + weight * inverseTrust);
        return excess > 0 && weight > 0
                ? Bounds.between(excess / square / weight, least, MAX_PRIOR_RATIO / precision)
                : least;
    }

    /**
     * Adds an observation. Earlier ones fade so that the n-th counts n times as much as the first, since each was made
     * with the other coefficients as they then stood.
     *
     * @param weighted the observation times its weight
     * @param leastShift the smallest shift to test for, in standard deviations of this observation
     * @return whether it detected a shift, and forgot three quarters of what it knew
     */
    boolean add(double weight, double weighted, double noise, double leastShift) {
        double known = ownWeight + othersWeight;
        boolean tested = known > 16 * weight && noise > 0;
        if (tested) {
            double shift = ShiftTest.shift(known / weight);
            shift = shift > leastShift ? shift : leastShift;
            double z = (weighted - weight * sum() / known) / Math.sqrt(weight * noise);
            rise = ShiftTest.next(rise, z, shift);
            drop = ShiftTest.next(drop, -z, shift);
        }
        double kept = 1 - weight / (2 * (ownWeight + weight));
        ownWeight = kept * ownWeight + weight;
        ownSum = kept * ownSum + weighted;
        return (rise > ShiftTest.PROOF || drop > ShiftTest.PROOF) && enter(era + 1);
    }

    /** Divides what it knows by 4, so many times, here and in every partition that hears of it. */
    void forget(int times) {
        enter(era + times);
    }

    void forgetOthers() {
        othersWeight = 0;
        othersSum = 0;
    }

    /** Adds what another partition has learned, and says whether that partition knew of a later shift. */
    boolean addOther(int otherEra, double weight, double sum) {
        boolean later = enter(otherEra);
        othersWeight += Math.scalb(weight, 2 * (otherEra - era));
        othersSum += Math.scalb(sum, 2 * (otherEra - era));
        return later;
    }

    /** Scaling by a power of two is exact, so sums that are added up anew after a restore come out the same. */
    private boolean enter(int later) {
        if (later <= era || later >= MAX_ERA) {
            return false;
        }
        int exponent = 2 * (era - later);
        ownWeight = Math.scalb(ownWeight, exponent);
        ownSum = Math.scalb(ownSum, exponent);
        othersWeight = Math.scalb(othersWeight, exponent);
        othersSum = Math.scalb(othersSum, exponent);
        era = later;
        rise = 0;
        drop = 0;
        return true;
    }

    void writeShared(EntryWriter out) {
        out.putInt(era).putDoubles(ownWeight, ownSum);
    }

    void write(EntryWriter out) {
        out.putInt(era).putDoubles(ownWeight, ownSum, rise, drop);
    }

    void read(StoredEntry in) {
        era = readEra(in);
        ownWeight = in.size();
        ownSum = in.statistic();
        rise = in.size();
        drop = in.size();
    }

    static int readEra(StoredEntry in) {
        return in.whole(MAX_ERA - 1);
    }
}
