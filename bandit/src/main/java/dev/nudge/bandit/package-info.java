/** The supported API for learning in your own process. Nothing in this module does I/O or reads a clock. */
@NullMarked
package dev.nudge.bandit;

import org.jspecify.annotations.NullMarked;
