/** What each partition keeps for the lift: the sums of both groups, and how the interval has narrowed. */
@NullMarked
package dev.nudge.streams.lift;

import org.jspecify.annotations.NullMarked;
