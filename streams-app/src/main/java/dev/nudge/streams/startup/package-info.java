/** What an instance prepares and checks before it processes anything. */
@NullMarked
package dev.nudge.streams.startup;

import org.jspecify.annotations.NullMarked;
