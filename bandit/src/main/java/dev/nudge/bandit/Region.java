package dev.nudge.bandit;

/**
 * A box of contexts and arms inside a cell that shares one estimate.
 *
 * @param positionLow with {@code positionHigh}, its extent in the cell, from 0 to 1 on each feature
 * @param armLow with {@code armHigh}, its extent over the arms, in real units
 */
public record Region(
        double[] positionLow,
        double[] positionHigh,
        double[] armLow,
        double[] armHigh,
        long decisions,
        long rewards,
        double estimate) {}
