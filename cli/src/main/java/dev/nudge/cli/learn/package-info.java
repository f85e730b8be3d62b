/** Reads past rewards, from a file or from the outcomes topic, for {@code nudge learn}. */
@NullMarked
package dev.nudge.cli.learn;

import org.jspecify.annotations.NullMarked;
