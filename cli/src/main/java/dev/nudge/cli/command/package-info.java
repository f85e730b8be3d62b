/** One class for each command, and the flags that they share. */
@NullMarked
package dev.nudge.cli.command;

import org.jspecify.annotations.NullMarked;
