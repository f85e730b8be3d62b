/** Estimates from a log of decisions what other policies would have earned. */
@NullMarked
package dev.nudge.sim.evaluation;

import org.jspecify.annotations.NullMarked;
