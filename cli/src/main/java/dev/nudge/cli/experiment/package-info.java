/** The flags that choose a problem, and an experiment's result. */
@NullMarked
package dev.nudge.cli.experiment;

import org.jspecify.annotations.NullMarked;
