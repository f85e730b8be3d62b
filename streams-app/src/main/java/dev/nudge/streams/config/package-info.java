/** The settings of one instance, and those that it gives Kafka Streams. */
@NullMarked
package dev.nudge.streams.config;

import org.jspecify.annotations.NullMarked;
