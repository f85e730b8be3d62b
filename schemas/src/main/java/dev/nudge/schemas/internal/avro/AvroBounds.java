package dev.nudge.schemas.internal.avro;

import java.nio.ByteBuffer;
import org.apache.avro.Schema;
import org.apache.kafka.common.errors.SerializationException;

/**
 * Walks over an Avro value without building it. Avro allocates what a length claims before it reads, so every claim is
 * held against the bytes that are really there first.
 */
public final class AvroBounds {
    private static final int MAX_DEPTH = 64;

    private final ByteBuffer bytes;
    /** Some values take no bytes, so their number needs a bound of its own. */
    private long valuesLeft;

    private AvroBounds(ByteBuffer bytes) {
        this.bytes = bytes;
        this.valuesLeft = 1024 + 8L * bytes.remaining();
    }

    /** @throws SerializationException unless the remaining bytes are exactly one value of the schema */
    public static void check(Schema writer, ByteBuffer bytes) {
        AvroBounds walk = new AvroBounds(bytes.slice());
        walk.value(writer, 0);
        require(!walk.bytes.hasRemaining(), "has bytes left over after its last field");
    }

    private void value(Schema schema, int depth) {
        require(depth < MAX_DEPTH, "is nested too deeply");
        require(--valuesLeft >= 0, "claims more items than it holds");
        switch (schema.getType()) {
            case NULL -> {}
            case BOOLEAN -> skip(1);
            case INT, LONG -> number();
            case FLOAT -> skip(Float.BYTES);
            case DOUBLE -> skip(Double.BYTES);
            case FIXED -> skip(schema.getFixedSize());
            case STRING, BYTES -> skip(number());
            case ENUM -> index(schema.getEnumSymbols().size());
            case UNION -> value(schema.getTypes().get(index(schema.getTypes().size())), depth + 1);
            case ARRAY -> items(schema.getElementType(), false, depth + 1);
            case MAP -> items(schema.getValueType(), true, depth + 1);
            case RECORD -> schema.getFields().forEach(field -> value(field.schema(), depth + 1));
        }
    }

    private void items(Schema item, boolean keyed, int depth) {
        for (long count = number(); count != 0; count = number()) {
            require(count >= -valuesLeft && count <= valuesLeft, "claims more items than it holds");
            // A negative count is followed by the block's size, which a reader trusts when it skips the block.
            long size = count < 0 ? number() : 0;
            int start = bytes.position();
            for (long i = Math.abs(count); i > 0; i--) {
                if (keyed) {
                    skip(number());
                }
                value(item, depth);
            }
            require(count > 0 || size == bytes.position() - start, "gives the wrong size for a block");
        }
    }

    private int index(int choices) {
        long index = number();
        require(index >= 0 && index < choices, "picks a branch or symbol that its schema does not have");
        return (int) index;
    }

    private long number() {
        long zigzag = 0;
        for (int shift = 0; shift < Long.SIZE; shift += 7) {
            require(bytes.hasRemaining(), "ends before its last field");
            byte next = bytes.get();
            zigzag |= (long) (next & 0x7f) << shift;
            if (next >= 0) {
                return (zigzag >>> 1) ^ -(zigzag & 1);
            }
        }
        throw new SerializationException("the Avro value holds a number that is too long");
    }

    private void skip(long length) {
        require(length >= 0 && length <= bytes.remaining(), "claims more bytes than it holds");
        bytes.position(bytes.position() + (int) length);
    }

    private static void require(boolean holds, String otherwise) {
        if (!holds) {
            throw new SerializationException("the Avro value " + otherwise);
        }
    }
}
