package dev.nudge.bandit.internal.adaptive;

/** One region's {@link ShiftTest}: whether its rewards have risen above its estimate. */
final class RiseWatch {
    double evidence;
    /** The region's mean and variance when the evidence was last zero. Both adapt fast, and would hide the rise. */
    double meanBefore;

    double varianceBefore;
    /** Whether the region was clearly worse than the favourite when the evidence began to mount. */
    boolean suspect;
    /** By how much it was worse. */
    double deficit;
    /** The rewards since the evidence was last zero, and the sum of their errors against the estimate of that time. */
    long run;

    double excess;
    /** How much of {@link Level#fall} the region's own rewards have confirmed. */
    double checkedFall;

    double noiseBefore(LinearEstimate plane) {
        return evidence == 0 ? plane.variance : varianceBefore;
    }

    /**
     * Tests a reward that the plane has not been given yet.
     *
     * @return whether the evidence has just reached a quarter of a proof, so that the caller should set {@link #suspect}
     */
    boolean add(LinearEstimate plane, double error, double deviation, double shift) {
        double earlier = evidence;
        if (earlier == 0) {
            meanBefore = plane.mean;
            varianceBefore = plane.variance;
            run = 0;
            excess = 0;
        }
        run++;
        excess += error + plane.mean - meanBefore;
        evidence = ShiftTest.next(earlier, (error + plane.mean - meanBefore) / deviation, shift);
        suspect &= evidence > 0;
        return !suspect && earlier < ShiftTest.MAX_STEP && evidence >= ShiftTest.MAX_STEP;
    }

    void check(double fall, double noise, double weight) {
        checkedFall += confirmed(fall - checkedFall, noise, weight);
    }

    /** One reward confirms a fall f by the share f² / (f² + noise), and at least by its share of a mean of this weight. */
    static double confirmed(double fall, double noise, double weight) {
        return fall * Math.max(1 / (weight + 1), fall * fall / Math.max(fall * fall + noise, Double.MIN_NORMAL));
    }

    /** The mean rise over the rewards under test, if it is a suspect. */
    double rise() {
        return suspect && run > 0 ? Math.max(0, excess / run) : 0;
    }

    boolean isProved() {
        return evidence > ShiftTest.PROOF;
    }

    void clear() {
        evidence = 0;
        suspect = false;
    }
}
