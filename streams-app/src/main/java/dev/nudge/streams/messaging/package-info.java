/** The messages of the hop, and the writing of all records. */
@NullMarked
package dev.nudge.streams.messaging;

import org.jspecify.annotations.NullMarked;
