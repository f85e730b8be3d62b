/** The service's learning, run in memory over many trials. */
@NullMarked
package dev.nudge.sim.experiment;

import org.jspecify.annotations.NullMarked;
