package dev.nudge.bandit.internal;

import dev.nudge.bandit.Learner;
import dev.nudge.bandit.Policy;
import dev.nudge.bandit.Pool;
import java.util.List;

/** The pool of a campaign whose cells learn alone. It holds nothing, and never has a summary to send. */
public record EmptyPool(Policy policy) implements Pool {
    @Override
    public Learner learner(List<String> segments, int square, int shard) {
        return policy.learner();
    }

    @Override
    public boolean isSummaryDue() {
        return false;
    }

    @Override
    public byte[] summary() {
        return new byte[0];
    }

    @Override
    public void receive(int fromPartition, byte[] summary) {}

    @Override
    public long heapBytes() {
        return 0;
    }

    @Override
    public void save(Learner.Entries entries) {}

    @Override
    public void restore(long key, byte[] value) {
        throw new StoredFormatException("a campaign that shares nothing has a shared entry under key " + key);
    }
}
