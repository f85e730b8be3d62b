package dev.nudge.bandit.internal.adaptive;

import java.util.List;

/** When a region is halved, along which dimension, and what its halves inherit. */
final class SplitRule {
    static final int STAY = -1;

    /** A region is halved once its rewards times the squared difference of its halves exceed this many noises. */
    private static final double EVIDENCE = 24;
    /** How much the usual slope counts beside a region's own, which is flat on a peak. */
    private static final double USUAL = 0.7;
    /** The plane already follows the context inside a region, so a cut there gains less. */
    private static final double FEATURE_GAIN = 0.5;

    /** In squares of the steepness: the usual slope of an arm dimension, and the least of all features together. */
    private static final double ARM_SLOPE = 4;

    private static final double LEAST_RELEVANCE = 0.015;

    /** The reward bends. These shares of the squared slopes become doubt about what a half inherits. */
    private static final double OWN_BEND = 0.4;

    private static final double USUAL_BEND = 0.5;
    private static final double MEAN_BEND = 0.002;

    private final Calibration cell;
    private final int armDims;

    /** @param armDims leaves out a catalogue's id */
    SplitRule(Calibration cell, int armDims) {
        this.cell = cell;
        this.armDims = armDims;
    }

    /** The dimension along which the halves should differ most, once its rewards could show that; or {@link #STAY}. */
    int dimension(Node leaf) {
        LinearEstimate plane = leaf.plane;
        if (plane.rewards < 2L + leaf.features() + armDims || leaf.depth() == Node.MAX_DEPTH || cell.noise() == 0) {
            return STAY;
        }
        int best = STAY;
        double largest = EVIDENCE * cell.noise() / plane.rewards;
        for (int dim = 0; dim < leaf.width.length; dim++) {
            if (Double.isNaN(leaf.cut(dim))) {
                continue;
            }
            if (dim >= leaf.features() && isAnsweredOnOneSide(leaf, dim)) {
                return dim;
            }
            double slope = ownSlope(leaf, dim);
            double difference = slope * slope + USUAL * usualSquare(leaf, dim);
            difference *= dim < leaf.features() ? FEATURE_GAIN : 1;
            if (difference > largest) {
                largest = difference;
                best = dim;
            }
        }
        return best;
    }

    /** Halves a region. Its rewards were not kept, so the halves start from its plane and share its counts. */
    Node.Fork split(Node leaf, int cutDim) {
        Node.Fork fork = leaf.split(cutDim, leaf.cut(cutDim));
        for (Node half : List.of(fork.lower(), fork.upper())) {
            boolean upper = half.key % 2 == 1;
            double offset = cutDim < leaf.features()
                    ? (upper ? 0.25 : -0.25)
                    : leaf.arms.offsetOfHalf(cutDim - leaf.features(), upper);
            half.plane = leaf.plane.half(cutDim, offset);
            half.plane.weight = 1 / (1 / half.plane.weight + MEAN_BEND * usualSquare(leaf, cutDim) / cell.noise());
            for (int dim = 0; dim < half.width.length; dim++) {
                double slope = ownSlope(half, dim);
                double bend = (OWN_BEND * slope * slope + USUAL_BEND * usualSquare(half, dim)) / cell.noise();
                half.plane.doubt[dim] = Math.min(LinearEstimate.MAX_DOUBT, half.plane.doubt[dim] + bend);
            }
            half.decisions = (leaf.decisions + (upper ? 1 : 0)) / 2;
            half.rewards = (leaf.rewards + (upper ? 1 : 0)) / 2;
            half.foreignDecisions = (leaf.foreignDecisions + (upper ? 1 : 0)) / 2;
            half.foreignRewards = (leaf.foreignRewards + (upper ? 1 : 0)) / 2;
            half.lastChosen = leaf.lastChosen;
            half.watch.checkedFall = leaf.watch.checkedFall;
        }
        return fork;
    }

    /** Makes one region of two, to free their room. */
    static void join(Node node, Node.Fork fork) {
        Node lower = fork.lower();
        Node upper = fork.upper();
        node.fork = null;
        node.watch = lower.watch;
        node.plane = LinearEstimate.whole(fork.dim(), lower.plane, upper.plane);
        node.decisions = lower.decisions + upper.decisions;
        node.rewards = lower.rewards + upper.rewards;
        node.foreignDecisions = lower.foreignDecisions + upper.foreignDecisions;
        node.foreignRewards = lower.foreignRewards + upper.foreignRewards;
        node.ownDecisions = lower.ownDecisions + upper.ownDecisions;
        node.unanswered = Math.min(lower.unanswered, upper.unanswered);
        node.lastChosen = Math.max(lower.lastChosen, upper.lastChosen);
    }

    /** Arms are offered evenly about the centre, so rewards from one side mean that the other is being declined. */
    private static boolean isAnsweredOnOneSide(Node leaf, int dim) {
        double offCentre = Math.abs(leaf.plane.centroid[dim]);
        double standardError = Math.sqrt(1.0 / 24 / leaf.plane.rewards);
        return leaf.ownDecisions > 1.1 * leaf.plane.rewards && offCentre > Math.max(0.03, 4 * standardError);
    }

    private double ownSlope(Node leaf, int dim) {
        return leaf.plane.slope[dim] - (dim < leaf.features() ? cell.sharedSlope()[dim] * leaf.width[dim] : 0);
    }

    /** The squared slope to expect of a region this wide. No feature is ever ruled out. */
    private double usualSquare(Node leaf, int dim) {
        double steepest = cell.steepness() * cell.steepness();
        double width = leaf.width[dim];
        if (dim < leaf.features()) {
            return (cell.relevance()[dim] + LEAST_RELEVANCE * steepest / leaf.features()) * width * width;
        }
        // Items with equal features should differ no more than their neighbours do.
        width *= dim < leaf.features() + armDims ? 1 : leaf.width[dim - 1];
        return ARM_SLOPE * steepest * width * width;
    }
}
