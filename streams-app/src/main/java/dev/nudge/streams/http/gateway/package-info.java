/** Takes decisions and rewards over HTTP through Kafka. */
@NullMarked
package dev.nudge.streams.http.gateway;

import org.jspecify.annotations.NullMarked;
