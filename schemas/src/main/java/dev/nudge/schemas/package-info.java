/** Serdes for the events in Confluent's wire format, and the settings that connect a client to a deployment. */
@NullMarked
package dev.nudge.schemas;

import org.jspecify.annotations.NullMarked;
