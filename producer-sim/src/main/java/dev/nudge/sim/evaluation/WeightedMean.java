package dev.nudge.sim.evaluation;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;

/**
 * The self-normalised estimate Σwr/Σw of a policy's mean reward, where w is the policy's chance of a row's arm over the
 * logged propensity. Rows of one agent are summed before they are squared, so returning agents widen the interval.
 *
 * @param estimate NaN, as are {@code low} and {@code high}, if no rated row has any weight
 * @param effectiveRows (Σw)²/Σw² over the rated rows
 * @param meanWeight 1 on average, if the log could have chosen whatever the policy chooses
 */
record WeightedMean(
        double estimate, double low, double high, double effectiveRows, double meanWeight, double meanWeightError) {
    /**
     * @param rows with each agent's together
     * @param weights one for each row
     * @param rewards the range of all the log's rewards
     */
    static WeightedMean of(List<LoggedDecision> rows, double[] weights, DoubleSummaryStatistics rewards) {
        double meanWeight = Arrays.stream(weights).average().orElse(0);
        double meanWeightError = Math.sqrt(Arrays.stream(weights)
                        .map(w -> (w - meanWeight) * (w - meanWeight))
                        .sum())
                / Math.max(1, weights.length);
        double weight = 0;
        double squaredWeight = 0;
        double cubedWeight = 0;
        double weightedReward = 0;
        for (int i = 0; i < weights.length; i++) {
            if (rows.get(i).isRated()) {
                weight += weights[i];
                squaredWeight += weights[i] * weights[i];
                cubedWeight += Math.abs(weights[i]) * weights[i] * weights[i];
                weightedReward += weights[i] * rows.get(i).reward();
            }
        }
        if (weight <= 0) {
            return new WeightedMean(Double.NaN, Double.NaN, Double.NaN, 0, meanWeight, meanWeightError);
        }
        double estimate = Math.max(rewards.getMin(), Math.min(rewards.getMax(), weightedReward / weight));
        AgentSums sums = AgentSums.of(rows, weights, estimate);
        // The weight of the rows that most of the variance comes from.
        double typicalWeight = cubedWeight / squaredWeight;
        return new WeightedMean(
                estimate,
                estimate + sums.reach(rewards.getMin() - estimate, typicalWeight),
                estimate + sums.reach(rewards.getMax() - estimate, typicalWeight),
                weight * weight / squaredWeight,
                meanWeight,
                meanWeightError);
    }

    /** The same estimate, with an interval that also holds the other's. If the other has none, it holds every reward. */
    WeightedMean alsoCovering(WeightedMean other, DoubleSummaryStatistics rewards) {
        boolean unknown = Double.isNaN(other.estimate);
        return new WeightedMean(
                estimate,
                Math.min(low, unknown ? rewards.getMin() : other.low),
                Math.max(high, unknown ? rewards.getMax() : other.high),
                effectiveRows,
                meanWeight,
                meanWeightError);
    }

    /** Over agents, with W an agent's sum of w, and E its sum of w·(r − estimate): ΣW, ΣW², ΣE² and ΣEW. */
    private record AgentSums(double weight, double squaredWeight, double squaredError, double errorTimesWeight) {
        static AgentSums of(List<LoggedDecision> rows, double[] weights, double estimate) {
            AgentSums sums = new AgentSums(0, 0, 0, 0);
            double weight = 0;
            double error = 0;
            for (int i = 0; i < weights.length; i++) {
                LoggedDecision row = rows.get(i);
                if (row.isRated()) {
                    weight += weights[i];
                    error += weights[i] * (row.reward() - estimate);
                }
                if (i + 1 == weights.length || rows.get(i + 1).agent() != row.agent()) {
                    sums = new AgentSums(
                            sums.weight + weight,
                            sums.squaredWeight + weight * weight,
                            sums.squaredError + error * error,
                            sums.errorTimesWeight + error * weight);
                    weight = 0;
                    error = 0;
                }
            }
            return sums;
        }

        /**
         * How far the 95% interval reaches toward the lowest or the highest reward. Half a row with that reward is added
         * first, as in Jeffreys's interval. Without it, an arm that has not met a rare sale would seem certain never to.
         *
         * @param extreme that reward, less the estimate
         */
        double reach(double extreme, double typicalWeight) {
            double agents = weight * weight / squaredWeight;
            if (agents < 3) {
                return extreme;
            }
            double total = weight + typicalWeight / 2;
            double shift = typicalWeight / 2 * extreme / total;
            double added = typicalWeight * (extreme - shift);
            double squares =
                    squaredError - 2 * shift * errorTimesWeight + shift * shift * squaredWeight + added * added / 2;
            double error = Math.sqrt(Math.max(0, squares) * agents / (agents - 1)) / total;
            // Student's t at 97.5%, by the Cornish-Fisher expansion.
            double t = 1.96 + (2.372 + 2.823 / (agents - 1)) / (agents - 1);
            return Math.copySign(Math.min(Math.abs(extreme), Math.abs(shift) + t * error), extreme);
        }
    }
}
