package dev.nudge.streams.decision;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * Copies of one partition's latest new decisions, so that most first answers need no read from RocksDB. It may forget any of them at
 * any time. The copies lie end to end in a ring of large arrays, which costs the garbage collector nothing.
 */
final class RecentDecisions {
    private static final int CHUNK_BYTES = 1 << 18;

    /** An entry is the key of its decision, a length, and the decision's bytes. */
    private static final int HEADER_BYTES = DecisionId.BYTES + Integer.BYTES;

    /** About half of a small entry, so that the index is never more than half full. */
    private static final int BYTES_A_SLOT = 64;

    private static final VarHandle RANDOM_BITS =
            MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);
    private static final int PROBES = 4;
    private static final long EMPTY = 0;

    private final @Nullable ByteBuffer[] chunks;

    /** Where entries start, counted from the first byte that was ever written. */
    private final long[] slots;

    /** It starts one lap in, so that an empty slot reads as one that has been overwritten. */
    private long end;

    RecentDecisions(long bytes) {
        chunks = new ByteBuffer[(int) Math.max(2, bytes / CHUNK_BYTES)];
        slots = new long[chunks.length * (CHUNK_BYTES / BYTES_A_SLOT)];
        end = capacity();
    }

    void put(Bytes key, byte[] decision) {
        int length = HEADER_BYTES + decision.length;
        if (length > CHUNK_BYTES) {
            return;
        }
        if (offset(end) + length > CHUNK_BYTES) {
            end += CHUNK_BYTES - offset(end);
        }
        int oldest = slot(key, 0);
        for (int probe = 1; probe < PROBES; probe++) {
            oldest = slots[slot(key, probe)] < slots[oldest] ? slot(key, probe) : oldest;
        }
        slots[oldest] = end;
        chunk(end).position(offset(end)).put(key.get()).putInt(decision.length).put(decision);
        end += length;
    }

    byte @Nullable [] get(Bytes key) {
        int slot = find(key);
        if (slot < 0) {
            return null;
        }
        ByteBuffer entry = chunk(slots[slot]).position(offset(slots[slot]) + DecisionId.BYTES);
        byte[] decision = new byte[entry.getInt()];
        entry.get(decision);
        return decision;
    }

    void remove(Bytes key) {
        int slot = find(key);
        if (slot >= 0) {
            slots[slot] = EMPTY;
        }
    }

    /** -1 if it has no copy. */
    private int find(Bytes key) {
        for (int probe = 0; probe < PROBES; probe++) {
            int slot = slot(key, probe);
            long start = slots[slot];
            if (start > end - capacity()
                    && Arrays.equals(
                            chunk(start).array(),
                            offset(start),
                            offset(start) + DecisionId.BYTES,
                            key.get(),
                            0,
                            DecisionId.BYTES)) {
                return slot;
            }
        }
        return -1;
    }

    private ByteBuffer chunk(long position) {
        int number = (int) (position / CHUNK_BYTES % chunks.length);
        ByteBuffer chunk = chunks[number];
        if (chunk == null) {
            chunk = ByteBuffer.allocate(CHUNK_BYTES);
            chunks[number] = chunk;
        }
        return chunk;
    }

    /** A key ends in random bits. */
    private int slot(Bytes key, int probe) {
        return (((int) RANDOM_BITS.get(key.get(), DecisionId.BYTES - Integer.BYTES) >>> 2) + probe) % slots.length;
    }

    private static int offset(long position) {
        return (int) (position % CHUNK_BYTES);
    }

    private long capacity() {
        return (long) chunks.length * CHUNK_BYTES;
    }
}
