/** The JSON of answers and of failures. */
@NullMarked
package dev.nudge.streams.http.response;

import org.jspecify.annotations.NullMarked;
