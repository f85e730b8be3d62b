package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.internal.EntryWriter;
import dev.nudge.bandit.internal.StoredEntry;
import java.util.Arrays;

/**
 * What a whole campaign knows about one hill of reward: linear models of its height and of its place on each arm
 * dimension, and how steep and noisy it is. Everything is a sum over rewards, so partitions can add theirs up.
 *
 * <p>The models are numbered with the height first. A term has one coefficient in each. This class holds the constant
 * term and those of the features, {@link SegmentTerms} those of the segment values, and {@link Band} those of a cell.
 */
final class Trend {
    static final int HEIGHT = 0;

    /** The variance of a place that could be anywhere from 0 to 1. */
    private static final double PLACE_PRIOR = 1.0 / 12;
    /** The prior variance of all straight slopes together. */
    private static final double SLOPE_PRIOR = PLACE_PRIOR / 8;
    /** The prior variance of a bend, a segment value or a cell. */
    private static final double DETAIL_PRIOR = SLOPE_PRIOR / 8;
    /** Turns the prior variance of a place into that of the height, in units of the noise. */
    private static final double HEIGHT_PRIOR_RATIO = 8;

    static final double SHARED_TRUST = 0.4;
    static final double CELL_TRUST = 0.05;
    /** A slope from fewer rewards is often far too steep, and the band would then narrow on a wrong place. */
    private static final int WARM_UP = 16;

    private static final int COUNT = 0;
    private static final int SQUARED_ERRORS = 1;
    /** For each arm dimension, Σx² and Σxy of two regressions: on the distance from the band's middle, and the side. */
    private static final int SUMS_PER_DIMENSION = 4;

    final int features;
    final int armDims;
    /** By term, then by model. */
    final Coefficient[][] terms;

    private final double[] own;
    private final double[] others;
    /** How much of {@link Level#fall} the band has looked into. */
    double checkedFall;

    Trend(int features, int armDims) {
        this.features = features;
        this.armDims = armDims;
        this.own = new double[2 + SUMS_PER_DIMENSION * armDims];
        this.others = new double[own.length];
        this.terms = new Coefficient[1 + CellInputs.DEGREE * features][];
        terms[0] = term(PLACE_PRIOR, 1);
        terms[0][HEIGHT] = new Coefficient(1e9, 1);
        for (int i = 0; i < CellInputs.DEGREE * features; i++) {
            int bends = i % CellInputs.DEGREE;
            terms[i + 1] = term((bends == 0 ? SLOPE_PRIOR : DETAIL_PRIOR / 2 / bends) / features, SHARED_TRUST);
        }
    }

    Coefficient[] segmentTerm() {
        return term(DETAIL_PRIOR, SHARED_TRUST);
    }

    /** A cell's own constant, and its slope along each feature. */
    Coefficient[][] cellTerms(int cellsPerAxis) {
        Coefficient[][] cell = new Coefficient[1 + features][];
        double slopes = (double) features * cellsPerAxis * cellsPerAxis;
        Arrays.setAll(cell, i -> term(DETAIL_PRIOR / 8 / (i == 0 ? 1 : slopes), CELL_TRUST));
        return cell;
    }

    private Coefficient[] term(double prior, double trust) {
        Coefficient[] term = new Coefficient[1 + armDims];
        Arrays.setAll(term, model -> new Coefficient(model == HEIGHT ? HEIGHT_PRIOR_RATIO * prior : prior, trust));
        return term;
    }

    boolean hasRewards() {
        return sum(COUNT) >= 1;
    }

    /** The variance of a reward about the hill. */
    double noise() {
        return hasRewards() ? sum(SQUARED_ERRORS) / sum(COUNT) : 0;
    }

    /** How fast the reward falls on both sides of the band's middle, for each unit of the arm. */
    double falloff(int dim, double noise) {
        return Math.max(0, -regression(2 + SUMS_PER_DIMENSION * dim, noise));
    }

    /** How fast the reward rises from one side of the band to the other, as it does if the best arm is at an edge. */
    double tilt(int dim, double noise) {
        return regression(4 + SUMS_PER_DIMENSION * dim, noise);
    }

    void addError(double squared) {
        double kept = 1 - 1 / (own[COUNT] + 2);
        own[COUNT] = kept * own[COUNT] + 1;
        own[SQUARED_ERRORS] = kept * own[SQUARED_ERRORS] + squared;
    }

    /** @param distance from the band's middle, less the mean of that over the band */
    void addFalloff(int dim, double distance, double error, double weight) {
        add(2 + SUMS_PER_DIMENSION * dim, distance, error, weight);
    }

    void addTilt(int dim, double offset, double error, double weight) {
        add(4 + SUMS_PER_DIMENSION * dim, offset, error, weight);
    }

    private void add(int at, double x, double y, double weight) {
        own[at] += weight * x * x;
        own[at + 1] += weight * x * y;
    }

    /** The slope θ with standard error s, shrunk to θ · (1 − s² / θ²). */
    private double regression(int at, double noise) {
        double squares = sum(at);
        double products = sum(at + 1);
        double excess = products * products - squares * noise;
        return excess > 0 && squares > 1e-30 && sum(COUNT) > WARM_UP ? excess / (products * squares) : 0;
    }

    private double sum(int at) {
        return own[at] + others[at];
    }

    void forgetOthers() {
        Arrays.fill(others, 0);
        for (Coefficient[] term : terms) {
            for (Coefficient coefficient : term) {
                coefficient.forgetOthers();
            }
        }
    }

    void addOther(double[] sums) {
        Arrays.setAll(others, i -> others[i] + sums[i]);
    }

    void writeSums(EntryWriter out) {
        out.putDoubles(own);
    }

    double[] readSums(StoredEntry in) {
        double[] sums = new double[own.length];
        Arrays.setAll(sums, i -> i <= SQUARED_ERRORS || i % 2 == 0 ? in.size() : in.statistic());
        return sums;
    }

    void write(EntryWriter out) {
        writeSums(out.putDoubles(checkedFall));
        write(out, terms);
    }

    void read(StoredEntry in) {
        checkedFall = in.size();
        System.arraycopy(readSums(in), 0, own, 0, own.length);
        read(in, terms);
    }

    static void write(EntryWriter out, Coefficient[]... terms) {
        for (Coefficient[] term : terms) {
            for (Coefficient coefficient : term) {
                coefficient.write(out);
            }
        }
    }

    static void read(StoredEntry in, Coefficient[]... terms) {
        for (Coefficient[] term : terms) {
            for (Coefficient coefficient : term) {
                coefficient.read(in);
            }
        }
    }

    /** The heap that one term takes. */
    long termBytes() {
        return 24 + 84L * (1 + armDims);
    }
}
