/** The {@code nudge} command. */
@NullMarked
package dev.nudge.cli;

import org.jspecify.annotations.NullMarked;
