package dev.nudge.bandit.campaign;

import org.jspecify.annotations.Nullable;

/**
 * The settings under {@code policy} that both policies take, and that change nothing of what is stored.
 *
 * @param drift the known ℓ; null if it is not known
 * @param random the share of decisions whose arm is drawn evenly
 * @param shards over how many partitions each cell's traffic is spread
 */
public record PolicyOptions(@Nullable Double drift, double random, int shards) {
    public static final PolicyOptions DEFAULT = new PolicyOptions(null, 0, 1);

    public PolicyOptions {
        if (!(random >= 0 && random <= 1)) {
            throw new IllegalArgumentException("random must be from 0 to 1, such as 0.02");
        }
        if (shards < 1) {
            throw new IllegalArgumentException("shards must be at least 1");
        }
    }
}
