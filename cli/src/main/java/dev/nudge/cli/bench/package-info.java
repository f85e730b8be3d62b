/** Measures the pipeline against the least that any exactly-once job must do. */
@NullMarked
package dev.nudge.cli.bench;

import org.jspecify.annotations.NullMarked;
