package dev.nudge.bandit.internal.uniform;

import dev.nudge.bandit.Learner;
import dev.nudge.bandit.internal.StoredEntry;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * Counts and reward sums for the numbered arms of one cell. Untried arms go first and in order, so the tried ones are
 * the lowest numbers, and the rest cost nothing. Limits and history may skip some, which then have counts of zero.
 */
public final class ArmStatistics {
    private static final byte VERSION = 1;
    private static final int ENTRY_BYTES = 25;
    /** The whole cell's entry. Its sum is stored because adding up the arms' sums would round differently. */
    private static final long CELL_KEY = 0;

    private final int arms;
    private final @Nullable Double prior;
    private final double midReward;
    private final BitSet changed = new BitSet();

    private long[] decisions = new long[0];
    private long[] rewards = new long[0];
    private double[] sums = new double[0];
    /** Kept so that a decision does not divide for every arm. */
    private double[] means = new double[0];

    private int tried;
    private long cellDecisions;
    private long cellRewards;
    private double cellSum;

    /** @param arms the most that there can be */
    public ArmStatistics(int arms, @Nullable Double prior, double midReward) {
        this.arms = arms;
        this.prior = prior;
        this.midReward = midReward;
    }

    int tried() {
        return tried;
    }

    long heapBytes() {
        return 200 + 4L * Long.BYTES * decisions.length;
    }

    long decisions() {
        return cellDecisions;
    }

    /** The paper's t. Rows of history count as the decisions that they once were. */
    long plays() {
        return Math.max(cellDecisions, cellRewards);
    }

    /** The paper's N. */
    long plays(int arm) {
        return Math.max(decisions[arm], rewards[arm]);
    }

    long decisions(int arm) {
        return decisions[arm];
    }

    long rewards(int arm) {
        return rewards[arm];
    }

    double estimate(int arm) {
        if (arm < tried && rewards[arm] > 0) {
            return means[arm];
        }
        if (prior != null) {
            return prior;
        }
        return cellRewards == 0 ? midReward : cellSum / cellRewards;
    }

    void countDecision(int arm) {
        reach(arm);
        decisions[arm]++;
        cellDecisions++;
        changed.set(arm);
    }

    void addReward(int arm, double reward) {
        reach(arm);
        rewards[arm]++;
        sums[arm] += reward;
        means[arm] = sums[arm] / (double) rewards[arm];
        cellRewards++;
        cellSum += reward;
        changed.set(arm);
    }

    void save(Learner.Entries entries) {
        if (!changed.isEmpty()) {
            entries.put(CELL_KEY, entry(cellDecisions, cellRewards, cellSum));
            changed.stream().forEach(arm -> entries.put(arm + 1L, entry(decisions[arm], rewards[arm], sums[arm])));
            changed.clear();
        }
    }

    void restore(long key, byte[] value) {
        StoredEntry entry = new StoredEntry("an arm's statistics", key, value, VERSION);
        // Arms come in order, with none left out.
        entry.require(key >= 0 && key <= Math.min(arms, tried + 1));
        if (key == CELL_KEY) {
            cellDecisions = entry.count();
            cellRewards = entry.count();
            cellSum = entry.statistic();
        } else {
            int arm = (int) key - 1;
            reach(arm);
            decisions[arm] = entry.count();
            rewards[arm] = entry.count();
            sums[arm] = entry.statistic();
            means[arm] = sums[arm] / (double) rewards[arm];
        }
        entry.end();
    }

    private static byte[] entry(long decisions, long rewards, double sum) {
        return ByteBuffer.allocate(ENTRY_BYTES)
                .put(VERSION)
                .putLong(decisions)
                .putLong(rewards)
                .putDouble(sum)
                .array();
    }

    private void reach(int arm) {
        if (arm >= decisions.length) {
            int length = Math.min(arms, Math.max(8, 2 * arm));
            decisions = Arrays.copyOf(decisions, length);
            rewards = Arrays.copyOf(rewards, length);
            sums = Arrays.copyOf(sums, length);
            means = Arrays.copyOf(means, length);
        }
        if (arm >= tried) {
            changed.set(tried, arm);
            tried = arm + 1;
        }
    }
}
