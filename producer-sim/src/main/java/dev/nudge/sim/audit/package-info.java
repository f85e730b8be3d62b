/** Checks the promises against what the topics hold. It shares no code with the pipeline. */
@NullMarked
package dev.nudge.sim.audit;

import org.jspecify.annotations.NullMarked;
