/** The Schema Registry client. */
@NullMarked
package dev.nudge.schemas.internal.registry;

import org.jspecify.annotations.NullMarked;
