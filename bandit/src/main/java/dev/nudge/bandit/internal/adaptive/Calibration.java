package dev.nudge.bandit.internal.adaptive;

import java.util.List;

/**
 * What a cell's regions say together about its rewards, in place of a given noise level and Lipschitz constant. It is
 * renewed only when the cell has grown by an eighth, or the level has fallen by an eighth of the noise's deviation. In
 * between, a region's index changes with that region alone.
 *
 * @param events the decisions and rewards that it was measured after
 * @param answerRate the share of decisions that get a reward, leaving aside those that may yet
 * @param noise the variance of a reward
 * @param steepness how much the reward changes across the cell, along the dimension where it changes most
 * @param sharedSlope for each feature, the slope that all arms share; it has no bearing on which is best
 * @param relevance for each feature, the mean square of the rest of its slope
 * @param plays the decisions that the regions made themselves, since the last restart
 * @param fall {@link Level#fall} when it was measured
 * @param rareReward the size of a reward, if most are the lowest one: the noise over the mean's height above that
 */
record Calibration(
        long events,
        long decisions,
        double answerRate,
        double noise,
        double steepness,
        double[] sharedSlope,
        double[] relevance,
        long plays,
        double fall,
        double rareReward) {
    /** The most rewards of one region that count towards the noise, so that the favourite does not outweigh the rest. */
    private static final int MAX_NOISE_WEIGHT = 8;

    static Calibration none(int features) {
        return new Calibration(0, 0, 1, 0, 0, new double[features], new double[features], 0, 0, 0);
    }

    /**
     * @param otherDecisions those that do not count as plays
     * @param heard the lessons from other shards and from arms that others chose, which count as plays
     * @param lowest the lowest recent reward, less the level
     */
    static Calibration of(List<Node> leaves, long otherDecisions, long heard, double fall, double lowest) {
        long decisions = 0;
        long rewards = 0;
        long unanswered = 0;
        double means = 0;
        double variances = 0;
        double weights = 0;
        for (Node leaf : leaves) {
            decisions += leaf.decisions;
            rewards += leaf.rewards;
            unanswered += leaf.unanswered;
            double weight =
                    (double) (Math.min(leaf.plane.rewards, MAX_NOISE_WEIGHT) + LinearEstimate.INHERITED_REWARDS);
            means += weight * leaf.plane.mean;
            variances += weight * leaf.plane.variance;
            weights += weight;
        }
        double noise = variances / weights;

        int features = leaves.get(0).features();
        double[] sharedSlope = new double[features];
        double[] relevance = new double[features];
        double steepest = 0;
        for (int dim = 0; dim < leaves.get(0).width.length; dim++) {
            if (dim < features) {
                sharedSlope[dim] = sharedSlope(leaves, dim);
                relevance[dim] = meanSquareSlope(leaves, dim, sharedSlope[dim]);
            }
            steepest = Math.max(steepest, dim < features ? relevance[dim] : meanSquareSlope(leaves, dim, 0));
        }
        // Early on, noise may be hiding a slope.
        double steepness = Math.sqrt(steepest + noise / 3 / Math.sqrt(decisions + heard + 1.0));
        double answerRate = (rewards + 1.0) / (Math.max(decisions - unanswered, rewards) + 1.0);
        // One reward among n has a variance of about size² / n, which bounds the size if the mean is hardly above the
        // rest.
        double height = Math.max(means / weights - lowest, Math.sqrt(noise / (rewards + heard + 1.0)));
        double rareReward = height > 0 ? noise / height : 0;
        long plays = Math.max(0, decisions + heard - otherDecisions);
        return new Calibration(
                decisions + rewards + heard,
                decisions,
                answerRate,
                noise,
                steepness,
                sharedSlope,
                relevance,
                plays,
                fall,
                rareReward);
    }

    boolean isDue(long eventsNow, double fallNow) {
        return eventsNow > events + events / 8
                || (fallNow > fall && noise > 0 && fallNow - fall > Math.sqrt(noise) / 8);
    }

    private static double sharedSlope(List<Node> leaves, int dim) {
        double slopes = 0;
        double widths = 0;
        for (Node leaf : leaves) {
            double weight = (leaf.rewards + 1.0) * leaf.width[dim];
            slopes += weight * leaf.plane.slope[dim];
            widths += weight * leaf.width[dim];
        }
        return slopes / widths;
    }

    private static double meanSquareSlope(List<Node> leaves, int dim, double sharedSlope) {
        double slopes = 0;
        double widths = 0;
        for (Node leaf : leaves) {
            double slope = leaf.plane.slope[dim] - sharedSlope * leaf.width[dim];
            slopes += slope * slope;
            widths += leaf.width[dim] * leaf.width[dim];
        }
        return slopes / widths;
    }
}
