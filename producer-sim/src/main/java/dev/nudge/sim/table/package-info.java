/** Reads tables and other text as people save them. */
@NullMarked
package dev.nudge.sim.table;

import org.jspecify.annotations.NullMarked;
