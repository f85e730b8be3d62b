/** Campaigns, their grids, policies and prices. Nothing here does I/O or reads a clock. */
@NullMarked
package dev.nudge.bandit;

import org.jspecify.annotations.NullMarked;
