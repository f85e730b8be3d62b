package dev.nudge.sim.problem;

/**
 * One agent's context and the best arm for it, both in the unit cube.
 *
 * @param segments the number of its value in each of {@link Problem#segments}
 * @param round counted from 0, for a problem that changes over time
 */
public record Request(double[] context, double[] bestArm, int[] segments, long round) {
    private static final int[] NO_SEGMENTS = {};

    public Request(double[] context, double[] bestArm) {
        this(context, bestArm, NO_SEGMENTS, 0);
    }
}
