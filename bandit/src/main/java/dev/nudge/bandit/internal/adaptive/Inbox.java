package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.Learner;
import dev.nudge.bandit.Pool;
import dev.nudge.bandit.internal.StoredEntry;
import java.util.Collections;
import java.util.Comparator;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BiFunction;

/**
 * The latest summary of each other partition, stored under key 1 + its number. It never deletes an entry, so that a
 * standby that missed a deletion cannot bring back a summary.
 */
final class Inbox<S extends Inbox.Message> {
    /** The entry of a partition whose summary has been dropped. */
    private static final byte[] NO_SUMMARY = {AdaptivePool.VERSION};

    interface Message {
        byte[] bytes();

        /** Grows with what the sender has learned, which puts its summaries in order. */
        long progress();

        /** It holds its bytes, for saving, and about as much again in numbers. */
        default long heapBytes() {
            return 200 + 2L * bytes().length;
        }
    }

    private final BiFunction<Long, byte[], S> reader;
    private final SortedMap<Integer, S> summaries = new TreeMap<>();
    private final SortedSet<Integer> unsaved = new TreeSet<>();
    private long heapBytes;
    private long arrivals;

    /** @param reader from an entry's key and bytes */
    Inbox(BiFunction<Long, byte[], S> reader) {
        this.reader = reader;
    }

    /** In order of partition, so that the order in which they came does not matter. */
    SortedMap<Integer, S> summaries() {
        return summaries;
    }

    /** Rises whenever the summaries change. */
    long arrivals() {
        return arrivals;
    }

    /** As {@link Pool#receive}. Returns false for a summary that is out of date. */
    boolean receive(int sender, byte[] bytes) {
        if (bytes.length == 0) {
            drop(sender);
        } else {
            S summary = reader.apply(sender + 1L, bytes.clone());
            S held = summaries.get(sender);
            if (held != null && held.progress() > summary.progress()) {
                return false;
            }
            hold(sender, summary);
            unsaved.add(sender);
        }
        if (summaries.size() > Pool.MAX_SENDERS) {
            drop(Collections.min(
                            summaries.entrySet(),
                            Comparator.comparingLong(entry -> entry.getValue().progress()))
                    .getKey());
        }
        arrivals++;
        return true;
    }

    private void hold(int sender, S summary) {
        S earlier = summaries.put(sender, summary);
        heapBytes += summary.heapBytes() - (earlier == null ? 0 : earlier.heapBytes());
    }

    private void drop(int sender) {
        S dropped = summaries.remove(sender);
        if (dropped != null) {
            heapBytes -= dropped.heapBytes();
            unsaved.add(sender);
        }
    }

    long heapBytes() {
        return heapBytes;
    }

    void save(Learner.Entries entries) {
        for (int sender : unsaved) {
            S summary = summaries.get(sender);
            entries.put(sender + 1L, (summary == null ? NO_SUMMARY : summary.bytes()).clone());
        }
        unsaved.clear();
    }

    void restore(long key, byte[] value) {
        new StoredEntry("a pool's entry", key, value, AdaptivePool.VERSION)
                .require(key > 0 && key <= Integer.MAX_VALUE);
        if (value.length > NO_SUMMARY.length) {
            hold((int) key - 1, reader.apply(key, value.clone()));
        }
    }
}
