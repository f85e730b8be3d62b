package dev.nudge.bandit;

import org.jspecify.annotations.Nullable;

/**
 * One option.
 *
 * @param values in real units, in the order of {@link ArmSpace#axes()}
 * @param item its id, if it comes from a catalogue
 */
public record Arm(double[] values, @Nullable String item) {}
