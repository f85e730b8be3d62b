package dev.nudge.streams.decision;

import java.util.Arrays;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.common.utils.Utils;

/**
 * Tells that a context is not a repeat without asking RocksDB, where a miss costs more than a write. It is two Bloom
 * filters: one takes the new keys, and the other is emptied to take its place once all of its own have expired. Its
 * size is fixed: when crowded it only says "maybe" more often.
 */
final class RepeatFilter {
    private static final int WORD_BITS = 17;

    private static final class Half {
        final long[] words = new long[1 << WORD_BITS];
        long latestExpiry = -1;

        boolean mayHold(int word, long bits, long time) {
            return time <= latestExpiry && (words[word] & bits) == bits;
        }
    }

    private Half newer = new Half();
    private Half older = new Half();

    /** @param unseenUntil the latest expiry among the decisions that were stored before this filter was made */
    RepeatFilter(long unseenUntil) {
        Arrays.fill(older.words, -1);
        older.latestExpiry = unseenUntil;
    }

    /** @param time no decision that expires before this is stored any more */
    void add(Bytes key, long expiresAt, long time) {
        if (older.latestExpiry < time) {
            Half emptied = older;
            Arrays.fill(emptied.words, 0);
            older = newer;
            newer = emptied;
        }
        long hash = hash(key);
        newer.words[word(hash)] |= bits(hash);
        newer.latestExpiry = Math.max(newer.latestExpiry, expiresAt);
    }

    /** False only if the key has no decision that expires at this time or later. */
    boolean mayHold(Bytes key, long time) {
        long hash = hash(key);
        return newer.mayHold(word(hash), bits(hash), time) || older.mayHold(word(hash), bits(hash), time);
    }

    private static long hash(Bytes key) {
        return Utils.murmur2(key.get()) * 0x9e3779b97f4a7c15L;
    }

    private static int word(long hash) {
        return (int) (hash >>> (Long.SIZE - WORD_BITS));
    }

    /** Three bits of one word, so that a key costs one read of memory. */
    private static long bits(long hash) {
        return 1L << (hash >>> 40) | 1L << (hash >>> 34) | 1L << (hash >>> 28);
    }
}
