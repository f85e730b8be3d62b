/** What a command opens, and closes when it ends. */
@NullMarked
package dev.nudge.cli.process;

import org.jspecify.annotations.NullMarked;
