package dev.nudge.sim.problem;

/** One agent's context and the best arm for it, both in the unit cube. */
public record Request(double[] context, double[] bestArm) {}
