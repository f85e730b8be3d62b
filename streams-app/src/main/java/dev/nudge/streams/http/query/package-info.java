/** Answers queries from the stores of all instances. */
@NullMarked
package dev.nudge.streams.http.query;

import org.jspecify.annotations.NullMarked;
