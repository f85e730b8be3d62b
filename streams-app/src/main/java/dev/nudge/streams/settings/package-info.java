/** The campaigns in force, and the topic that records them. */
@NullMarked
package dev.nudge.streams.settings;

import org.jspecify.annotations.NullMarked;
