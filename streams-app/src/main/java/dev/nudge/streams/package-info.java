/** One instance of the service. Start reading at {@code Service}. */
@NullMarked
package dev.nudge.streams;

import org.jspecify.annotations.NullMarked;
