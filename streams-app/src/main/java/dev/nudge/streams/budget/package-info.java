/** Keeps a campaign's offers within its budget across partitions. */
@NullMarked
package dev.nudge.streams.budget;

import org.jspecify.annotations.NullMarked;
