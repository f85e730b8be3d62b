package dev.nudge.bandit;

import java.util.List;
import java.util.function.DoublePredicate;
import org.jspecify.annotations.Nullable;

/**
 * What a policy knows about one cell. The same calls in the same order give the same results, also across a {@link
 * #save} and {@link #restore}. It is not thread-safe.
 *
 * <p>A position is a context's place inside the cell, from 0 to 1 on each feature.
 */
public interface Learner {
    /**
     * Chooses an arm and counts the decision.
     *
     * @param affordable whether a gap can be paid for; true for 0, and never true above a gap for which it is false
     */
    Choice decide(double[] position, DoublePredicate affordable);

    /**
     * The same among the allowed arms. The gap is measured against the best of those.
     *
     * @param randomShare from 0 to 1: the chance that the arm is drawn evenly from those allowed and affordable
     */
    default Choice decide(double[] position, DoublePredicate affordable, Allowed allowed, double randomShare) {
        if (allowed != Allowed.ALL || randomShare > 0) {
            throw new UnsupportedOperationException("this learner takes neither limits nor a random share");
        }
        return decide(position, affordable);
    }

    /** Counts a decision for an arm that someone else chose, such as a baseline. It has no gap and no propensity. */
    default Choice follow(double[] position, Arm arm) {
        throw new UnsupportedOperationException("this learner follows no baseline");
    }

    /**
     * Learns from the reward of an earlier decision.
     *
     * @param reward with any known drift taken off already
     */
    void learn(double[] position, Arm arm, double reward);

    /**
     * Learns from the reward of an arm that someone else chose: a baseline's, or one in a history. {@link #learn} takes
     * those too, but has to guess which they are while decisions of its own are open.
     */
    default void observe(double[] position, Arm arm, double reward) {
        learn(position, arm, reward);
    }

    /** The greedy arm, as a choice with no gap. It changes nothing. */
    Choice greedy(double[] position);

    /** The greedy one of the allowed arms. */
    default Choice greedy(double[] position, Allowed allowed) {
        if (allowed != Allowed.ALL) {
            throw new UnsupportedOperationException("this learner takes no limits");
        }
        return greedy(position);
    }

    /** The parts of the cell that have been told apart, in a stable order. Their rewards add up to all it learned. */
    List<Region> regions();

    /** How many times its rewards have shown that the arms no longer compare as they did. It never falls. */
    default long changes() {
        return 0;
    }

    /** How many entries it holds. */
    int size();

    /** About how much heap it retains, apart from what it shares with its policy. It takes constant time. */
    long heapBytes();

    /** Hands over the entries that changed since the last call. */
    void save(Entries entries);

    /** Takes back one saved entry. A new learner gets them all, in ascending order of key, before any other call. */
    void restore(long key, byte[] value);

    /** Where a learner's statistics are kept. */
    interface Entries {
        /**
         * @param key zero or more
         * @param value starts with its format version; null deletes the entry
         */
        void put(long key, byte @Nullable [] value);
    }
}
