package dev.nudge.sim.experiment;

import dev.nudge.sim.report.Sheet;
import java.util.Arrays;

/**
 * One figure over several trials.
 *
 * @param ci95 half the width of the mean's 95% confidence interval; 0 for a single trial
 * @param worst the highest value
 */
public record Summary(double mean, double ci95, double worst) {
    /** Student's t at 97.5%, for 1 to 10 degrees of freedom. */
    private static final double[] T = {12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262, 2.228};

    static Summary of(double... values) {
        int freedom = values.length - 1;
        double mean = Arrays.stream(values).average().orElseThrow();
        double squares = Arrays.stream(values).map(v -> (v - mean) * (v - mean)).sum();
        double ci95 = freedom == 0 ? 0 : t(freedom) * Math.sqrt(squares / freedom / values.length);
        return new Summary(mean, ci95, Arrays.stream(values).max().orElseThrow());
    }

    String text() {
        return Sheet.number(mean) + (ci95 == 0 ? "" : " +/- " + Sheet.number(ci95));
    }

    /** Beyond the table, the Cornish-Fisher expansion is within 0.1%. */
    private static double t(int freedom) {
        return freedom <= T.length ? T[freedom - 1] : 1.96 + (2.372 + 2.823 / freedom) / freedom;
    }
}
