/** Checks the promises against what the topics hold. It shares no rules with the pipeline. */
@NullMarked
package dev.nudge.audit;

import org.jspecify.annotations.NullMarked;
