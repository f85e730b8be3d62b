/** Simulated worlds with a known best arm, and how their agents report rewards. */
@NullMarked
package dev.nudge.sim.problem;

import org.jspecify.annotations.NullMarked;
