package dev.nudge.streams.decision;

import dev.nudge.streams.store.ByteReader;
import dev.nudge.streams.store.KeyRange;
import java.nio.ByteBuffer;
import java.util.Base64;
import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * Names a decision, and says where it is kept. 96 random bits make it unguessable, and keep it from being reused when
 * an aborted transaction is run again.
 */
public record DecisionId(int partition, long expiresAt, long randomHigh, int randomLow) {
    private static final int VERSION = 1;
    private static final int TIME_BYTES = 6;
    static final int BYTES = 21;
    private static final int TEXT_LENGTH = 28;

    /** @return null if Nudge never made such a text */
    public static @Nullable DecisionId parse(String text) {
        if (text.length() != TEXT_LENGTH || text.endsWith("=")) {
            return null;
        }
        try {
            byte[] bytes = Base64.getUrlDecoder().decode(text);
            return bytes[0] == VERSION ? decode(bytes) : null;
        } catch (IllegalArgumentException notBase64) {
            return null;
        }
    }

    public static DecisionId decode(byte[] bytes) {
        return ByteReader.read("a decision's id", VERSION, bytes, in -> {
            long expiresAt = in.fixed(TIME_BYTES);
            return new DecisionId((int) in.fixed(2), expiresAt, in.fixed(Long.BYTES), (int) in.fixed(Integer.BYTES));
        });
    }

    /** The keys of the decisions that expire in a stretch of time, both ends included. */
    public static KeyRange expiring(long from, long to) {
        return new KeyRange(new DecisionId(0, from, 0, 0).key(), new DecisionId(0xffff, to, -1, -1).key());
    }

    /** The time comes first, so a range scan finds the due decisions, and new keys go at the end of the store. */
    public Bytes key() {
        return Bytes.wrap(ByteBuffer.allocate(BYTES)
                .put((byte) VERSION)
                .putLong(expiresAt << Short.SIZE | partition)
                .putLong(randomHigh)
                .putInt(randomLow)
                .array());
    }

    @Override
    public String toString() {
        return Base64.getUrlEncoder().encodeToString(key().get());
    }
}
