package dev.nudge.bandit;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * Counts and reward sums for the numbered arms of one cell. Untried arms go first and in order, so the tried ones are
 * always the lowest numbers, and the rest cost nothing.
 */
final class ArmStatistics {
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
    private int tried;
    private long cellDecisions;
    private long cellRewards;
    private double cellSum;

    ArmStatistics(int arms, @Nullable Double prior, double midReward) {
        this.arms = arms;
        this.prior = prior;
        this.midReward = midReward;
    }

    int tried() {
        return tried;
    }

    long decisions() {
        return cellDecisions;
    }

    long decisions(int arm) {
        return decisions[arm];
    }

    long rewards(int arm) {
        return rewards[arm];
    }

    double estimate(int arm) {
        if (arm < tried && rewards[arm] > 0) {
            return sums[arm] / rewards[arm];
        }
        if (prior != null) {
            return prior;
        }
        return cellRewards == 0 ? midReward : cellSum / cellRewards;
    }

    /** The arm with the best estimate. Ties go to the lowest number, so one untried arm stands for them all. */
    int greedy() {
        int greedy = 0;
        double best = estimate(0);
        for (int arm = 1; arm < Math.min(tried + 1, arms); arm++) {
            double estimate = estimate(arm);
            if (estimate > best) {
                best = estimate;
                greedy = arm;
            }
        }
        return greedy;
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
        if (value.length > 0) {
            StoredFormatException.requireVersion("an arm's statistics", value[0], VERSION);
        }
        if (value.length != ENTRY_BYTES || key < 0 || key > arms) {
            throw new StoredFormatException("the statistics under key " + key + " are damaged");
        }
        ByteBuffer entry = ByteBuffer.wrap(value, 1, ENTRY_BYTES - 1);
        if (key == CELL_KEY) {
            cellDecisions = entry.getLong();
            cellRewards = entry.getLong();
            cellSum = entry.getDouble();
        } else {
            int arm = (int) key - 1;
            reach(arm);
            decisions[arm] = entry.getLong();
            rewards[arm] = entry.getLong();
            sums[arm] = entry.getDouble();
        }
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
        }
        tried = Math.max(tried, arm + 1);
    }
}
