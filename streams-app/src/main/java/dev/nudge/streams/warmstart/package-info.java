/** Teaches a campaign from past rewards: the command's side, and each partition's. */
@NullMarked
package dev.nudge.streams.warmstart;

import org.jspecify.annotations.NullMarked;
