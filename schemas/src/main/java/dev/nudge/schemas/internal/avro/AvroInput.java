package dev.nudge.schemas.internal.avro;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.apache.kafka.common.errors.SerializationException;

/** The bytes of one Avro value from a client. Every length and count that they claim is held against the bytes that are there. */
final class AvroInput {
    private final byte[] bytes;
    private int position;
    /** Some values take no bytes, so their number needs a bound of its own. */
    private long valuesLeft;

    /** The value runs from {@code start} to the end of the array. */
    AvroInput(byte[] bytes, int start) {
        this.bytes = bytes;
        this.position = start;
        this.valuesLeft = 1024 + 8L * (bytes.length - start);
    }

    /** Goes through the blocks of an array or a map. */
    void forEachItem(Runnable readItem) {
        for (long count = number(); count != 0; count = number()) {
            require(count >= -valuesLeft && count <= valuesLeft, "claims more items than it holds");
            // A negative count is followed by the block's size, which a reader trusts when it skips the block.
            long size = count < 0 ? number() : 0;
            int start = position;
            for (long i = Math.abs(count); i > 0; i--) {
                readItem.run();
            }
            require(count > 0 || size == position - start, "gives the wrong size for a block");
        }
    }

    void countValue() {
        require(--valuesLeft >= 0, "claims more items than it holds");
    }

    int index(int choices) {
        long index = number();
        require(index >= 0 && index < choices, "picks a branch or symbol that its schema does not have");
        return (int) index;
    }

    long number() {
        long zigzag = 0;
        for (int shift = 0; shift < Long.SIZE; shift += 7) {
            require(position < bytes.length, "ends before its last field");
            byte next = bytes[position++];
            zigzag |= (long) (next & 0x7f) << shift;
            if (next >= 0) {
                return (zigzag >>> 1) ^ -(zigzag & 1);
            }
        }
        throw new SerializationException("the Avro value holds a number that is too long");
    }

    boolean flag() {
        return bytes[skip(1)] == 1;
    }

    double real() {
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).getDouble(skip(Double.BYTES));
    }

    String text() {
        int start = skip(number());
        return new String(bytes, start, position - start, UTF_8);
    }

    /** @return where the skipped bytes start */
    int skip(long length) {
        require(length >= 0 && length <= bytes.length - position, "claims more bytes than it holds");
        position += (int) length;
        return position - (int) length;
    }

    void requireEnd() {
        require(position == bytes.length, "has bytes left over after its last field");
    }

    static void require(boolean holds, String otherwise) {
        if (!holds) {
            throw new SerializationException("the Avro value " + otherwise);
        }
    }
}
