package dev.nudge.bandit.internal.adaptive;

import java.util.List;

/**
 * What a cell's regions say together about its rewards, in place of a given noise level and Lipschitz constant. It is
 * renewed only when the cell has grown by an eighth, so that in between a region's index changes with that region alone.
 *
 * @param events the decisions and rewards that it was measured after
 * @param answerRate the share of decisions that get a reward, leaving aside those that may yet
 * @param noise the variance of a reward
 * @param steepness how much the reward changes across the cell, along the dimension where it changes most
 * @param trend for each feature, the slope that all arms share; it has no bearing on which is best
 * @param relevance for each feature, the mean square of the rest of its slope
 */
record Calibration(
        long events,
        long decisions,
        double answerRate,
        double noise,
        double steepness,
        double[] trend,
        double[] relevance) {
    /** The most rewards of one region that count towards the noise, so that the favourite does not speak for all. */
    private static final int MAX_NOISE_WEIGHT = 8;

    static Calibration none(int features) {
        return new Calibration(0, 0, 1, 0, 0, new double[features], new double[features]);
    }

    static Calibration of(List<Node> leaves) {
        long decisions = 0;
        long rewards = 0;
        long unanswered = 0;
        double variances = 0;
        double voices = 0;
        for (Node leaf : leaves) {
            decisions += leaf.decisions;
            rewards += leaf.rewards;
            unanswered += leaf.unanswered;
            double weight =
                    (double) (Math.min(leaf.plane.rewards, MAX_NOISE_WEIGHT) + LinearEstimate.INHERITED_REWARDS);
            variances += weight * leaf.plane.variance;
            voices += weight;
        }
        double noise = variances / voices;

        int features = leaves.get(0).features();
        double[] trend = new double[features];
        double[] relevance = new double[features];
        double steepest = 0;
        for (int dim = 0; dim < leaves.get(0).width.length; dim++) {
            if (dim < features) {
                trend[dim] = trend(leaves, dim);
                relevance[dim] = meanSquareSlope(leaves, dim, trend[dim]);
            }
            steepest = Math.max(steepest, dim < features ? relevance[dim] : meanSquareSlope(leaves, dim, 0));
        }
        // Early on, noise may be hiding a slope.
        double steepness = Math.sqrt(steepest + noise / 3 / Math.sqrt(decisions + 1.0));
        double answerRate = (rewards + 1.0) / (Math.max(decisions - unanswered, rewards) + 1.0);
        return new Calibration(decisions + rewards, decisions, answerRate, noise, steepness, trend, relevance);
    }

    boolean isDue(long eventsNow) {
        return eventsNow > events + events / 8;
    }

    private static double trend(List<Node> leaves, int dim) {
        double slopes = 0;
        double widths = 0;
        for (Node leaf : leaves) {
            double weight = (leaf.rewards + 1.0) * leaf.width[dim];
            slopes += weight * leaf.plane.slope[dim];
            widths += weight * leaf.width[dim];
        }
        return slopes / widths;
    }

    private static double meanSquareSlope(List<Node> leaves, int dim, double trend) {
        double slopes = 0;
        double widths = 0;
        for (Node leaf : leaves) {
            double slope = leaf.plane.slope[dim] - trend * leaf.width[dim];
            slopes += slope * slope;
            widths += leaf.width[dim] * leaf.width[dim];
        }
        return slopes / widths;
    }
}
