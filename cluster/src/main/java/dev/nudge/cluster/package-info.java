/** A deployment's topics and Kafka clients, which the service and every command share. */
@NullMarked
package dev.nudge.cluster;

import org.jspecify.annotations.NullMarked;
