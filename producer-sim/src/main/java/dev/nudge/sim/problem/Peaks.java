package dev.nudge.sim.problem;

import java.util.random.RandomGenerator;

/** A broad low peak that is easy to find, and a narrow high one. Any context is beside the point. */
record Peaks(int contextDims) implements Problem {
    private static final double[] BROAD = {0.25, 0.3};
    private static final double[] NARROW = {0.8, 0.7};

    @Override
    public int armDims() {
        return 2;
    }

    @Override
    public Request request(long round, RandomGenerator random) {
        return new Request(Problems.uniformPoint(contextDims, random), NARROW.clone());
    }

    @Override
    public double mean(Request request, double[] unitArm) {
        double broad = 0.7 - 0.5 * distance(unitArm, BROAD);
        double narrow = 0.9 - 2 * distance(unitArm, NARROW);
        return Math.max(0, Math.max(broad, narrow));
    }

    @Override
    public double highestWithin(Request request, double[] low, double[] high) {
        return Math.max(
                mean(request, Problems.nearest(BROAD, low, high)), mean(request, Problems.nearest(NARROW, low, high)));
    }

    @Override
    public double lowest() {
        return 0;
    }

    @Override
    public double highest() {
        return 0.9;
    }

    private static double distance(double[] arm, double[] peak) {
        double x = arm[0] - peak[0];
        double y = arm[1] - peak[1];
        return Math.sqrt(x * x + y * y);
    }
}
