/** The service: starts and stops the pipeline, its ticker and its HTTP API, and guards what is stored. */
@NullMarked
package dev.nudge.streams;

import org.jspecify.annotations.NullMarked;
