package dev.nudge.bandit;

import org.jspecify.annotations.Nullable;

/**
 * What a learner decided.
 *
 * @param estimate the forecast reward of {@code arm}
 * @param gap the greedy arm's estimate minus {@code estimate}
 * @param wantedGap the gap of the arm that it would have chosen with no limit on money
 * @param propensity the chance with which {@code arm} was chosen: a probability for items, steps and the squares of
 *     {@code uniform}, and otherwise a density over the unit cube. Null for a baseline, and where the limits leave a
 *     single value of a dimension with no steps.
 */
public record Choice(
        Arm arm,
        Arm greedyArm,
        double estimate,
        double gap,
        double wantedGap,
        @Nullable Double propensity) {
    public Choice(Arm arm, Arm greedyArm, double estimate, double gap, double wantedGap) {
        this(arm, greedyArm, estimate, gap, wantedGap, null);
    }
}
