/** Compares the learning group with the control group, by intervals that hold at every look. */
@NullMarked
package dev.nudge.bandit.lift;

import org.jspecify.annotations.NullMarked;
