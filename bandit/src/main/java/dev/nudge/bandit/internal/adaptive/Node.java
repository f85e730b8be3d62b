package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.Region;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A box of contexts and arms: a region while it is a leaf. Dimensions are numbered with the features first. */
final class Node {
    /** A key has no room for more. */
    static final int MAX_DEPTH = 62;

    /** The root is 1, and the halves of n are 2n and 2n + 1. It is also the key of its stored entry. */
    final long key;

    final @Nullable Node parent;
    /** The low corner of its positions. */
    final double[] low;
    /** Along every dimension: 1, halved at each cut, unless an uneven cut has left it more of the arms. */
    final double[] width;

    final Patch arms;

    /** Null for a leaf. The fields after it mean something only then. */
    @Nullable
    Fork fork;

    LinearEstimate plane;
    RiseWatch watch = new RiseWatch();
    /** With half of its parent's, as {@code rewards} has. */
    long decisions;

    long rewards;
    /** The same for arms that others chose. They are only reported. */
    long foreignDecisions;

    long foreignRewards;

    long ownDecisions;
    /** Its recent decisions that no reward has made up for. */
    long unanswered;
    /** The cell's count of decisions when it was last chosen. */
    long lastChosen;

    /** Derived from the fields above and never stored: at the centre of its positions, as is {@code index}. */
    double estimate;

    double index;
    /** No leaf below it has a higher estimate at any position. */
    double topEstimate;

    double topIndex;
    boolean unsaved;

    record Fork(int dim, double cut, Node lower, Node upper) {}

    /** The root. */
    Node(int features, Patch arms, double estimate) {
        this(1, null, new double[features], new double[features + arms.dims()], arms, estimate);
        Arrays.fill(width, 1);
    }

    private Node(long key, @Nullable Node parent, double[] low, double[] width, Patch arms, double estimate) {
        this.key = key;
        this.parent = parent;
        this.low = low;
        this.width = width;
        this.arms = arms;
        this.plane = new LinearEstimate(width.length, estimate);
    }

    int features() {
        return low.length;
    }

    int depth() {
        return 63 - Long.numberOfLeadingZeros(key);
    }

    /** Where it would be halved, or NaN if it cannot be. */
    double cut(int dim) {
        return dim < low.length ? low[dim] + width[dim] / 2 : arms.cut(dim - low.length);
    }

    double[] offsets(double[] position, double[] arm) {
        double[] offsets = new double[width.length];
        for (int dim = 0; dim < offsets.length; dim++) {
            offsets[dim] =
                    dim < low.length ? offset(dim, position) : arms.offset(dim - low.length, arm[dim - low.length]);
        }
        return offsets;
    }

    double estimateAt(double[] position) {
        return estimate + lift(position);
    }

    double indexAt(double[] position) {
        return index + lift(position);
    }

    /** Of {@link #estimateAt}, if its rewards vary by at least this noise. */
    double standardError(double[] position, double noise) {
        double doubt = 1 / plane.weight;
        for (int dim = 0; dim < low.length; dim++) {
            double distance = offset(dim, position) - plane.centroid[dim];
            doubt += plane.doubt[dim] * distance * distance;
        }
        return Math.sqrt(doubt * Math.max(noise, plane.variance));
    }

    /** Keeps only its counts of decisions and rewards, and starts from a guess that its next reward outweighs. */
    void forget(double guess, double noise, double fall) {
        plane = new LinearEstimate(width.length, guess);
        plane.weight = 0.25;
        plane.variance = noise;
        watch = new RiseWatch();
        watch.checkedFall = fall;
        ownDecisions = 0;
        unanswered = 0;
    }

    /** What a position adds to its estimate and its index. */
    double lift(double[] position) {
        double lift = 0;
        for (int dim = 0; dim < low.length; dim++) {
            lift += plane.slope[dim] * offset(dim, position);
        }
        return lift;
    }

    /** Gives it two halves that know nothing yet. */
    Fork split(int dim, double cut) {
        fork = new Fork(dim, cut, half(dim, cut, false), half(dim, cut, true));
        return fork;
    }

    private Node half(int dim, double cut, boolean upper) {
        double[] halfLow = low;
        if (dim < low.length && upper) {
            halfLow = low.clone();
            halfLow[dim] = cut;
        }
        Patch halfArms = dim < low.length ? arms : arms.half(dim - low.length, cut, upper);
        double[] halfWidth = width.clone();
        halfWidth[dim] = Math.max(width[dim] / 2, dim < low.length ? 0 : halfArms.share(dim - low.length));
        return new Node(2 * key + (upper ? 1 : 0), this, halfLow, halfWidth, halfArms, plane.mean);
    }

    private double offset(int dim, double[] position) {
        return (position[dim] - low[dim]) / width[dim] - 0.5;
    }

    Region region(double shownEstimate) {
        double[] high = new double[low.length];
        Arrays.setAll(high, dim -> low[dim] + width[dim]);
        return new Region(
                low.clone(),
                high,
                arms.corner(false),
                arms.corner(true),
                decisions + foreignDecisions,
                rewards + foreignRewards,
                shownEstimate);
    }
}
