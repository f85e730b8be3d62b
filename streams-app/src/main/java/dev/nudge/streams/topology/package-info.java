/** The topology and its two processors. */
@NullMarked
package dev.nudge.streams.topology;

import org.jspecify.annotations.NullMarked;
