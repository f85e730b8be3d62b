/** A decision, from its context to its outcome. */
@NullMarked
package dev.nudge.streams.decision;

import org.jspecify.annotations.NullMarked;
