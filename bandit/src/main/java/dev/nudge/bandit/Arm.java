package dev.nudge.bandit;

import org.jspecify.annotations.Nullable;

/**
 * One option.
 *
 * @param values in real units, in the order of {@link ArmSpace#axes()}
 * @param item its name or id, if it is one of {@link Items} or of a catalogue
 */
public record Arm(double[] values, @Nullable String item) {}
