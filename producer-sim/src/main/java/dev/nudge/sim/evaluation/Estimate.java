package dev.nudge.sim.evaluation;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * What one policy would have earned for each decision.
 *
 * @param estimate NaN, as are the ends of its 95% interval, if the log never chose what the policy chooses
 * @param doubt why the log cannot answer, in plain words; null if it can
 */
public record Estimate(
        String name,
        double estimate,
        double low,
        double high,
        double effectiveRows,
        double meanWeight,
        @Nullable String doubt) {
    private static final int MIN_EFFECTIVE_ROWS = 100;

    /** Rounded propensities move the mean weight by a few percent, however many rows there are. */
    private static final double WEIGHT_SLACK = 0.05;

    static Estimate of(String name, WeightedMean mean) {
        return new Estimate(
                name, mean.estimate(), mean.low(), mean.high(), mean.effectiveRows(), mean.meanWeight(), doubt(mean));
    }

    public boolean reliable() {
        return doubt == null;
    }

    private static @Nullable String doubt(WeightedMean mean) {
        if (mean.effectiveRows() == 0) {
            return "no rated row has an arm that this policy would choose";
        }
        if (Math.abs(mean.meanWeight() - 1) > Math.max(WEIGHT_SLACK, 3 * mean.meanWeightError())) {
            return String.format(
                    Locale.ROOT,
                    "its mean weight is %.2f and should be near 1, so %s",
                    mean.meanWeight(),
                    mean.meanWeight() < 1
                            ? "the log seldom or never tried some of its choices, or the propensities are too high"
                            : "the propensities are too low, or rows are missing from the log");
        }
        // The slack keeps 100 rows of equal weight from rounding to 99.999.
        if (mean.effectiveRows() + 1e-6 < MIN_EFFECTIVE_ROWS) {
            return "the rows that match it are worth only " + Log.rows((long) (mean.effectiveRows() + 1e-6))
                    + ", and it takes " + MIN_EFFECTIVE_ROWS;
        }
        return null;
    }
}
