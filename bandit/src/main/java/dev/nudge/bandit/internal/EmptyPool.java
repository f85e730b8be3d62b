package dev.nudge.bandit.internal;

import dev.nudge.bandit.Learner;
import dev.nudge.bandit.Pool;
import java.util.List;
import java.util.function.LongFunction;

/** The pool of a campaign whose cells learn alone. It holds nothing, and never has a summary to send.
 *
 * @param learners makes a learner from its seed
 */
public record EmptyPool(LongFunction<Learner> learners) implements Pool {
    @Override
    public Learner learner(List<String> segments, int square, int shard) {
        return learners.apply(SeededRandom.seed(segments, square, shard));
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
