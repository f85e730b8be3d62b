package dev.nudge.sim.evaluation;

import dev.nudge.bandit.Arm;
import java.util.List;

/**
 * One row of a log.
 *
 * @param features NaN for one that is missing
 * @param segments in order of segment name
 * @param reward NaN if the decision was never rated
 * @param propensity NaN if none was logged
 * @param agent equal for the rows of one agent; a row with no agent has a number of its own
 * @param time when it was logged, or its line in a file
 */
record LoggedDecision(
        double[] features, List<String> segments, Arm arm, double reward, double propensity, long agent, long time) {
    boolean isRated() {
        return !Double.isNaN(reward);
    }

    boolean hasPropensity() {
        return !Double.isNaN(propensity);
    }

    LoggedDecision with(Arm otherArm, double otherPropensity) {
        return new LoggedDecision(features, segments, otherArm, reward, otherPropensity, agent, time);
    }

    LoggedDecision withAgent(long other) {
        return new LoggedDecision(features, segments, arm, reward, propensity, other, time);
    }
}
