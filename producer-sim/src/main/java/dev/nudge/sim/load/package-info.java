/** Simulated agents that use a running service, and see only what a real client sees. */
@NullMarked
package dev.nudge.sim.load;

import org.jspecify.annotations.NullMarked;
