/** The topology and its processors. Start reading at {@link dev.nudge.streams.pipeline.Pipeline}. */
@NullMarked
package dev.nudge.streams.pipeline;

import org.jspecify.annotations.NullMarked;
