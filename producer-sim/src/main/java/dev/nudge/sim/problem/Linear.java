package dev.nudge.sim.problem;

import java.util.Arrays;
import java.util.random.RandomGenerator;

/** The paper's problem: L · (Σ arm + Σ context). */
record Linear(int contextDims, int armDims, double lipschitz) implements Problem {
    @Override
    public Request request(long round, RandomGenerator random) {
        double[] best = new double[armDims];
        Arrays.fill(best, 1);
        return new Request(Problems.uniformPoint(contextDims, random), best);
    }

    @Override
    public double mean(Request request, double[] unitArm) {
        return lipschitz * (sum(unitArm) + sum(request.context()));
    }

    @Override
    public double lowest() {
        return 0;
    }

    @Override
    public double highest() {
        return lipschitz * (contextDims + armDims);
    }

    private static double sum(double[] values) {
        double sum = 0;
        for (double value : values) {
            sum += value;
        }
        return sum;
    }
}
