/** Ends the decisions whose window is over, on a watermark. */
@NullMarked
package dev.nudge.streams.expiry;

import org.jspecify.annotations.NullMarked;
