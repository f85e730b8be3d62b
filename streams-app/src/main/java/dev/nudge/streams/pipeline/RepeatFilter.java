package dev.nudge.streams.pipeline;

import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.common.utils.Utils;

/**
 * Tells that a context is no repeat without asking RocksDB, where a miss costs more than a write. It is a Bloom filter
 * whose slots hold the latest expiry of their keys, so it empties itself. Its size is fixed: when crowded it only
 * says "maybe" more often.
 */
final class RepeatFilter {
    private static final int SLOT_BITS = 19;
    /** Times are kept in steps of four seconds, which fit an int. */
    private static final int STEP_BITS = 12;

    private final int[] slots = new int[1 << SLOT_BITS];
    private final long unseenUntil;

    /** @param unseenUntil the latest expiry among the decisions that were stored before this filter was made */
    RepeatFilter(long unseenUntil) {
        this.unseenUntil = unseenUntil;
    }

    void add(Bytes key, long expiresAt) {
        int hash = Utils.murmur2(key.get());
        int step = (int) (expiresAt >> STEP_BITS);
        slots[first(hash)] = Math.max(slots[first(hash)], step);
        slots[second(hash)] = Math.max(slots[second(hash)], step);
    }

    /** False only if the key has no decision that expires at this time or later. */
    boolean mayHold(Bytes key, long time) {
        int hash = Utils.murmur2(key.get());
        return time <= unseenUntil || time >> STEP_BITS <= Math.min(slots[first(hash)], slots[second(hash)]);
    }

    private static int first(int hash) {
        return hash >>> (Integer.SIZE - SLOT_BITS);
    }

    private static int second(int hash) {
        return first(hash * 0x9e3779b9);
    }
}
