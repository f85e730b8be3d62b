/** What commands print and write. */
@NullMarked
package dev.nudge.cli.output;

import org.jspecify.annotations.NullMarked;
