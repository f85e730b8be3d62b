package dev.nudge.bandit;

import java.util.List;

/**
 * What the cells of one partition learn together, and what it has heard from the campaign's other partitions. It is
 * not part of the supported API, and not thread-safe. The same calls in the same order, on the pool and its learners,
 * give the same results, also across a save and restore of both.
 */
public interface Pool {
    /** A pool keeps the summaries of at most this many other partitions: those that have seen most rewards. */
    int MAX_SENDERS = 32;

    /** No summary is longer. */
    int MAX_SUMMARY_BYTES = 130_000;

    /**
     * A learner for one cell that has seen nothing yet, and learns with this pool. The pool keeps no reference to it.
     *
     * @param segments the cell's value of each segment, in order of segment name
     * @param square the cell's number in the grid of features
     */
    default Learner learner(List<String> segments, int square) {
        return learner(segments, square, 0);
    }

    /** The same for one shard of a cell. Shards are counted from 0, and draw different random numbers. */
    Learner learner(List<String> segments, int square, int shard);

    /** Whether it has learned enough since its last {@link #summary} to tell the other partitions. */
    boolean isSummaryDue();

    /** All that this partition's own rewards have taught it. The call counts as a change that must be saved. */
    byte[] summary();

    /**
     * Replaces the sender's earlier summary. One that is older than the one it holds is ignored, and an empty
     * one makes it forget the sender.
     */
    void receive(int fromPartition, byte[] summary);

    /** About how much heap it retains. It takes constant time. */
    long heapBytes();

    /** Hands over the entries that changed since the last call. Save it together with its learners. */
    void save(Learner.Entries entries);

    /** Takes back one saved entry. A new pool gets them all, in ascending order of key, before any other call. */
    void restore(long key, byte[] value);
}
