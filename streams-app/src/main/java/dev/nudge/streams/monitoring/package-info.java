/** Health, lag and counters. */
@NullMarked
package dev.nudge.streams.monitoring;

import org.jspecify.annotations.NullMarked;
