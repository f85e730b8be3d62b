/** The paper's policy. Start reading at {@code UniformLearner}. */
@NullMarked
package dev.nudge.bandit.internal.uniform;

import org.jspecify.annotations.NullMarked;
