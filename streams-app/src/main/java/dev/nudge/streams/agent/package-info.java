/** What each agent is promised: the exact cap of {@code perAgent}, and a sketch of who gets most. */
@NullMarked
package dev.nudge.streams.agent;

import org.jspecify.annotations.NullMarked;
