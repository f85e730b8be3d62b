/** Reads tables and other text as people save them. */
@NullMarked
package dev.nudge.tables;

import org.jspecify.annotations.NullMarked;
