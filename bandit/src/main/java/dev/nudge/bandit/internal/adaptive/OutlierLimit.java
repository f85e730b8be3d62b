package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.internal.EntryWriter;
import dev.nudge.bandit.internal.StoredEntry;

/**
 * Bounds the effect of one extreme reward. A reward counts for at most the range of the recent ones, widened by its own
 * length on each side. The range takes in the reward as it came, so the next one of that size counts in full.
 */
final class OutlierLimit {
    /** The range of fewer rewards says too little. */
    private static final int WARM_UP = 16;

    private static final double NONE = 1e100;

    private long rewards;
    /** The range since the count of rewards was last a power of two. */
    private double low = NONE;

    private double high = -NONE;
    /** The range between the two powers before that. */
    private double earlierLow = NONE;

    private double earlierHigh = -NONE;

    double limited(double reward) {
        double least = lowest();
        double most = Math.max(high, earlierHigh);
        double length = most - least;
        // If all rewards were equal, this is the first click or sale, and the only signal there is.
        boolean limits = rewards >= WARM_UP && length > 0;
        if (++rewards >= WARM_UP && Long.bitCount(rewards) == 1) {
            earlierLow = low;
            earlierHigh = high;
            low = reward;
            high = reward;
        }
        low = Math.min(low, reward);
        high = Math.max(high, reward);
        return limits ? Bounds.between(reward, least - length, most + length) : reward;
    }

    double lowest() {
        return Math.min(low, earlierLow);
    }

    /** Whether it has seen enough rewards to tell, and none of the recent ones was below this value. */
    boolean allAtLeast(double value) {
        return rewards >= WARM_UP && lowest() >= value;
    }

    void write(EntryWriter out) {
        out.putLong(rewards).putDoubles(low, high, earlierLow, earlierHigh);
    }

    void read(StoredEntry in) {
        rewards = in.count();
        low = in.statistic();
        high = in.statistic();
        earlierLow = in.statistic();
        earlierHigh = in.statistic();
    }
}
