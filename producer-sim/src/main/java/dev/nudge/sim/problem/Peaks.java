package dev.nudge.sim.problem;

import java.util.random.RandomGenerator;

/** A broad low peak that is easy to find, and a narrow high one. Any context is beside the point. */
record Peaks(int contextDims) implements Problem {
    @Override
    public int armDims() {
        return 2;
    }

    @Override
    public Request request(long round, RandomGenerator random) {
        return new Request(Problems.uniformPoint(contextDims, random), new double[] {0.8, 0.7});
    }

    @Override
    public double mean(Request request, double[] unitArm) {
        double broad = 0.7 - 0.5 * distance(unitArm, 0.25, 0.3);
        double narrow = 0.9 - 2 * distance(unitArm, 0.8, 0.7);
        return Math.max(0, Math.max(broad, narrow));
    }

    @Override
    public double lowest() {
        return 0;
    }

    @Override
    public double highest() {
        return 0.9;
    }

    private static double distance(double[] arm, double x, double y) {
        return Math.sqrt((arm[0] - x) * (arm[0] - x) + (arm[1] - y) * (arm[1] - y));
    }
}
