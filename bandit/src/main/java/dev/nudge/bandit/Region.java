package dev.nudge.bandit;

import org.jspecify.annotations.Nullable;

/**
 * A box of contexts and arms inside a cell that shares one estimate.
 *
 * @param positionLow with {@code positionHigh}, its extent in the cell, from 0 to 1 on each feature
 * @param armLow with {@code armHigh}, its extent over the arms, in real units
 * @param item its one arm, if the arms are {@link Items}
 */
public record Region(
        double[] positionLow,
        double[] positionHigh,
        double[] armLow,
        double[] armHigh,
        long decisions,
        long rewards,
        double estimate,
        @Nullable String item) {
    public Region(
            double[] positionLow,
            double[] positionHigh,
            double[] armLow,
            double[] armHigh,
            long decisions,
            long rewards,
            double estimate) {
        this(positionLow, positionHigh, armLow, armHigh, decisions, rewards, estimate, null);
    }
}
