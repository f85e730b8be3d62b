/** Reading and writing the Avro of events. */
@NullMarked
package dev.nudge.schemas.internal.avro;

import org.jspecify.annotations.NullMarked;
