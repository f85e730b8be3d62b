package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.internal.EntryWriter;
import dev.nudge.bandit.internal.StoredEntry;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One item in one cell: its counts there, and a linear model of how its reward differs from that of all items. The model
 * is made of the campaign's terms and one of the cell's own, and is learned as {@link TrendModel} is.
 */
final class ItemModel {
    /** Its coefficients look for shifts as if the noise were so many times larger, or runs of clicks would pass for them. */
    private static final double TEST_MARGIN = 2;

    private static final int INHERITED_REWARDS = 32;

    final String name;

    long decisions;
    long rewards;

    /** Its decisions since its last reward. */
    long unanswered;

    /** How much of {@link Level#fall} its own rewards have confirmed. */
    double checkedFall;

    /** The statistic of a {@link ShiftTest} for whether it has become as good as the greedy item. */
    double evidence;

    /** At the inputs of the last forecast. The variance is in units of the noise. */
    double value;

    double variance;

    private double noise;
    private double tightness;

    /** A running mean of its own squared errors. */
    private double ownNoise;

    private final ItemTerms terms;

    /** Those of its main term and then of its segment terms. */
    private final long[] keys;

    /** In the order of the inputs: those of the terms, and then the cell's own, unless the cell is the whole campaign. */
    private final @Nullable Coefficient[] coefficients;

    private final Coefficient[] own;

    /** How many terms the pool had when it last looked for its own. */
    private int termsSeen = -1;

    ItemModel(String name, ItemTerms terms, long[] segmentValues, boolean hasOwn) {
        this.name = name;
        this.terms = terms;
        this.keys = new long[1 + segmentValues.length];
        keys[0] = ItemTerms.mainKey(name);
        for (int i = 0; i < segmentValues.length; i++) {
            keys[i + 1] = ItemTerms.segmentKey(keys[0], segmentValues[i]);
        }
        this.own = hasOwn ? terms.cellTerm() : new Coefficient[0];
        this.coefficients = new Coefficient[terms.length(keys[0]) + segmentValues.length + own.length];
        System.arraycopy(own, 0, coefficients, coefficients.length - own.length, own.length);
    }

    /** The constant of its main term, after a forecast. */
    Coefficient constant() {
        return Objects.requireNonNull(coefficients[0]);
    }

    void forecast(double[] inputs, double rewardNoise, double priorTightness) {
        findTerms();
        noise = rewardNoise;
        tightness = priorTightness;
        value = 0;
        variance = 0;
        for (int i = 0; i < coefficients.length; i++) {
            Coefficient coefficient = coefficients[i];
            if (coefficient != null) {
                double spread = coefficient.variance(noise, tightness) * inputs[i];
                value += spread * coefficient.sum();
                variance += spread * inputs[i];
            }
        }
    }

    /** The variance of its rewards, after a forecast. The campaign's is mostly the favourite's, which may be far steadier. */
    double noise() {
        return Math.max(noise, ownNoise);
    }

    /** Call it before its count of rewards goes up. It starts from the campaign's noise, as if from a few rewards. */
    void countError(double squared) {
        ownNoise = rewards == 0 ? noise : ownNoise;
        ownNoise += (squared - ownNoise) * 2 / (double) (rewards + INHERITED_REWARDS);
    }

    /** Gives it any terms that it lacks. Only a reward may, since a query must change nothing. */
    void addTerms() {
        for (long key : keys) {
            if (terms.findOrAdd(key) != null) {
                terms.markUnsaved(key);
            }
        }
    }

    /**
     * Learns from the error of the last forecast.
     *
     * @param doubt the variance of that error, in units of the noise
     * @param tests whether its coefficients look for a shift
     *
     */
    void add(double[] inputs, double error, double doubt, boolean tests) {

        for (int i = 0; i < coefficients.length; i++) {
            Coefficient coefficient = coefficients[i];
            double square = inputs[i] * inputs[i];
            if (coefficient != null && square > 1e-60) {
                double spread = coefficient.variance(noise, tightness);
                double precision = 1 / Math.max(1, doubt - spread * square);
                double weighted = precision * (square * spread * coefficient.sum() + inputs[i] * error);
                coefficient.add(square * precision, weighted, tests ? TEST_MARGIN * noise() : 0, 0);
            }
        }
    }

    /**
     * Tests a reward against the greedy item's estimate. On proof that it has caught up, it forgets most of its past.
     *
     * @param z with {@code gap}, in standard deviations of a reward
     */
    boolean hasCaughtUp(double z, double gap) {
        evidence = gap > 0 ? ShiftTest.next(evidence, z, gap) : 0;
        if (evidence < ShiftTest.PROOF) {
            return false;
        }
        evidence = 0;
        Arrays.stream(coefficients).filter(Objects::nonNull).forEach(coefficient -> coefficient.forget(2));
        return true;
    }

    /** A term that the pool has no room for is left out. */
    private void findTerms() {
        if (termsSeen == terms.size()) {
            return;
        }
        termsSeen = terms.size();
        int at = 0;
        for (long key : keys) {
            ItemTerms.Term term = terms.find(key);
            Coefficient[] found =
                    term != null ? term.coefficients() : terms.hasRoomFor(key) ? terms.blank(key) : new Coefficient[1];
            System.arraycopy(found, 0, coefficients, at, found.length);
            at += found.length;
        }
    }

    long heapBytes() {
        return 178 + 84L * own.length + 8L * keys.length + 4L * coefficients.length;
    }

    void write(EntryWriter out) {
        Trend.write(
                out.putLong(decisions)
                        .putLong(rewards)
                        .putLong(unanswered)
                        .putDoubles(checkedFall, evidence, ownNoise)
                        .putByte(own.length > 0 ? 1 : 0),
                own);
    }

    void read(StoredEntry in) {
        decisions = in.count();
        rewards = in.count();
        unanswered = in.count();
        checkedFall = in.size();
        evidence = in.number(0, ShiftTest.PROOF);
        ownNoise = in.size();
        if (in.flag()) {
            Trend.read(in, own.length > 0 ? own : terms.cellTerm());
        }
    }
}
