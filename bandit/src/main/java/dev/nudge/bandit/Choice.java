package dev.nudge.bandit;

/**
 * What a learner decided.
 *
 * @param estimate the forecast reward of {@code arm}
 * @param gap the greedy arm's estimate minus {@code estimate}
 * @param wantedGap the gap of the arm that it would have chosen with no limit on money
 */
public record Choice(Arm arm, Arm greedyArm, double estimate, double gap, double wantedGap) {}
