/** Reads contexts and rewards as other programs write them: as JSON, or under a schema of their own. */
@NullMarked
package dev.nudge.schemas.internal.input;

import org.jspecify.annotations.NullMarked;
