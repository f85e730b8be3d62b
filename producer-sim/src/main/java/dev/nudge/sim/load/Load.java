package dev.nudge.sim.load;

import java.time.Duration;

/**
 * How much traffic to send, and how badly it behaves.
 *
 * @param agents how many may wait for a recommendation at a time; 0 for any number
 * @param rate contexts a second, sent on schedule unless {@code agents} are waiting; 0 for none
 * @param ramp how long the rate takes to climb from zero
 * @param skew above 1, contexts crowd toward the low end of each feature and the first value of each segment
 * @param decline with {@code silent} and {@code duplicate}, the shares that decline, never answer, and send twice
 */
public record Load(
        long rounds,
        int agents,
        double rate,
        Duration ramp,
        double skew,
        RewardDelay rewardDelay,
        double decline,
        double silent,
        double duplicate,
        Population population) {

    public Load(
            long rounds,
            int agents,
            double rate,
            Duration ramp,
            double skew,
            RewardDelay rewardDelay,
            double decline,
            double silent,
            double duplicate) {
        this(rounds, agents, rate, ramp, skew, rewardDelay, decline, silent, duplicate, Population.DEFAULT);
    }

    /** Agents that all answer at once. */
    public static Load closedLoop(long rounds, int agents) {
        return new Load(rounds, agents, 0, Duration.ZERO, 1, RewardDelay.NONE, 0, 0, 0);
    }

    public static Load openLoop(long rounds, double rate) {
        return new Load(rounds, 0, rate, Duration.ZERO, 1, RewardDelay.NONE, 0, 0, 0);
    }

    /** When a round should start, in nanoseconds after the first. */
    long dueNanos(long round) {
        double rampSeconds = ramp.toNanos() / 1e9;
        double roundsInRamp = rate * rampSeconds / 2;
        double seconds = round < roundsInRamp
                ? Math.sqrt(2.0 * round * rampSeconds / rate)
                : rampSeconds + (round - roundsInRamp) / rate;
        return (long) (seconds * 1e9);
    }
}
