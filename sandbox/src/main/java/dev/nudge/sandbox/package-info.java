/** A real Kafka broker and a Confluent-compatible Schema Registry, in one process and on loopback. */
@NullMarked
package dev.nudge.sandbox;

import org.jspecify.annotations.NullMarked;
