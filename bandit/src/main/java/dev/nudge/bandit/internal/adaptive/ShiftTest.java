package dev.nudge.bandit.internal.adaptive;

/**
 * Page's cumulative sum test for a rise in a mean. Its statistic is the log-likelihood ratio of "the mean has risen by
 * δ" against "it has not", over the run of recent observations that favours the rise most. The caller keeps it.
 */
final class ShiftTest {
    /** The log-likelihood ratio that counts as proof. */
    static final double PROOF = 8;
    /** The most that one observation adds, so that no single reward proves anything. */
    static final double MAX_STEP = PROOF / 4;

    /** δ, in standard errors of the mean under test. A smaller shift is left to the mean's own updates. */
    private static final double SHIFT_IN_ERRORS = 8;

    private ShiftTest() {}

    /** δ in standard deviations of one observation, for a mean that is worth so many observations. */
    static double shift(double observations) {
        return SHIFT_IN_ERRORS / Math.sqrt(Math.max(4, observations));
    }

    /** The statistic after an error of z standard deviations. */
    static double next(double statistic, double z, double shift) {
        double next = statistic + shift * (z - shift / 2);
        return next <= 0 ? 0 : next < statistic + MAX_STEP ? next : statistic + MAX_STEP;
    }
}
