/** Finds events in the topics, and sends dead letters back. */
@NullMarked
package dev.nudge.cli.trace;

import org.jspecify.annotations.NullMarked;
