/** Plots and tables, as text and as HTML pages that need no other file. */
@NullMarked
package dev.nudge.sim.report;

import org.jspecify.annotations.NullMarked;
