/** Where the learners of cells are stored and cached. */
@NullMarked
package dev.nudge.streams.learning;

import org.jspecify.annotations.NullMarked;
