/** Measurements of speed, memory and regret. Read them as ratios within one run. */
@NullMarked
package dev.nudge.benchmarks;

import org.jspecify.annotations.NullMarked;
