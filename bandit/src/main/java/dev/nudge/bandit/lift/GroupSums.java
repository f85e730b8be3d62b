package dev.nudge.bandit.lift;

import org.jspecify.annotations.Nullable;

/**
 * What some decisions of one group came to.
 *
 * @param counted the ended decisions that have a rating, a default or a declined reward
 * @param inflation the payments for rated decisions, in reward units: what a drift of 1 would have added to {@code reward}
 */
public record GroupSums(long made, long ended, long counted, double reward, double inflation, long paidMicros) {
    public static final GroupSums ZERO = new GroupSums(0, 0, 0, 0, 0, 0);
    public static final GroupSums ONE_MADE = new GroupSums(1, 0, 0, 0, 0, 0);

    /** @param reward null if the decision ended with none */
    public static GroupSums oneEnded(@Nullable Double reward, double inflation, long paidMicros) {
        return new GroupSums(0, 1, reward == null ? 0 : 1, reward == null ? 0 : reward, inflation, paidMicros);
    }

    public GroupSums plus(GroupSums other) {
        return new GroupSums(
                made + other.made,
                ended + other.ended,
                counted + other.counted,
                reward + other.reward,
                inflation + other.inflation,
                paidMicros + other.paidMicros);
    }

    /** The sum of the rewards, less what a drift has added to them. */
    double reward(double drift) {
        return reward - drift * inflation;
    }
}
