package dev.nudge.bandit.lift;

/** By how many standard errors an estimate may be off, at any of any number of looks, in 95% of runs. */
final class Boundary {
    private static final double ALPHA = 0.05;

    /** The interval is tightest near this many decisions. */
    private static final double TUNED_FOR = 5000;

    private static final double RHO_SQUARED = (-2 * Math.log(ALPHA) + Math.log(1 - 2 * Math.log(ALPHA))) / TUNED_FOR;

    private Boundary() {}

    /** The asymptotic confidence sequence of Waudby-Smith and others, arXiv 2103.06476. */
    static double of(long decisions) {
        double scaled = decisions * RHO_SQUARED;
        return Math.sqrt((1 + 1 / scaled) * Math.log((scaled + 1) / (ALPHA * ALPHA)));
    }

    /** An error that is measured on few buckets is itself unsure, so the boundary widens as Student's t does (Cornish-Fisher). */
    static double of(long decisions, int buckets) {
        double z = of(decisions);
        double freedom = buckets - 1;
        return z
                + (Math.pow(z, 3) + z) / (4 * freedom)
                + (5 * Math.pow(z, 5) + 16 * Math.pow(z, 3) + 3 * z) / (96 * freedom * freedom);
    }
}
