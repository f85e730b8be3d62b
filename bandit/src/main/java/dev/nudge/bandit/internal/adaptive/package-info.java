/** The default policy. Start reading at {@code AdaptiveLearner}. */
@NullMarked
package dev.nudge.bandit.internal.adaptive;

import org.jspecify.annotations.NullMarked;
