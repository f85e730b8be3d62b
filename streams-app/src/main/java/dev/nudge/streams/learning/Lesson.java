package dev.nudge.streams.learning;

import dev.nudge.bandit.Arm;
import dev.nudge.bandit.Learner;

/**
 * One reward for a learner.
 *
 * @param chosen whether the learner chose the arm itself, and so not a baseline's or a row's of history
 */
public record Lesson(double[] position, Arm arm, double reward, boolean chosen) {
    void teach(Learner learner) {
        if (chosen) {
            learner.learn(position, arm, reward);
        } else {
            learner.observe(position, arm, reward);
        }
    }
}
