package dev.nudge.sim.problem;

import java.util.random.RandomGenerator;

/**
 * 1 − |a − (0.2 + 0.6 x)|, averaged over the arm's dimensions. The features are dealt out to those in turn, and x is
 * the mean of the ones that a dimension gets.
 *
 * @param clicks whether a reward is 1 with that probability and otherwise 0
 */
record Ridge(int contextDims, int armDims, boolean clicks) implements Problem {
    /** Off the centre, which a policy might try first by luck. */
    private static final double WITHOUT_CONTEXT = 0.8;

    @Override
    public Request request(long round, RandomGenerator random) {
        double[] context = Problems.uniformPoint(contextDims, random);
        double[] best = new double[armDims];
        for (int dim = 0; dim < armDims; dim++) {
            best[dim] = crest(context, dim);
        }
        return new Request(context, best);
    }

    @Override
    public double mean(Request request, double[] unitArm) {
        double distance = 0;
        for (int dim = 0; dim < armDims; dim++) {
            distance += Math.abs(unitArm[dim] - crest(request.context(), dim));
        }
        return 1 - distance / armDims;
    }

    private double crest(double[] context, int dim) {
        if (contextDims == 0) {
            return 0.2 + 0.6 * WITHOUT_CONTEXT;
        }
        double sum = 0;
        int count = 0;
        for (int feature = dim % contextDims; feature < contextDims; feature += armDims) {
            sum += context[feature];
            count++;
        }
        return 0.2 + 0.6 * sum / count;
    }

    @Override
    public double observe(double mean, double[] unitArm, double noise, RandomGenerator random) {
        if (clicks) {
            return random.nextDouble() < mean ? 1 : 0;
        }
        return Problem.super.observe(mean, unitArm, noise, random);
    }

    @Override
    public double lowest() {
        return clicks ? 0 : 0.2;
    }

    @Override
    public double highest() {
        return 1;
    }
}
