package dev.nudge.bandit.internal.adaptive;

import java.nio.ByteBuffer;
import java.util.Arrays;

/** Writes the fields of one stored entry or summary, whose length is not known beforehand. */
final class EntryWriter {
    private ByteBuffer bytes = ByteBuffer.allocate(256);

    EntryWriter(int version) {
        putByte(version);
    }

    EntryWriter putByte(int value) {
        room(1).put((byte) value);
        return this;
    }

    EntryWriter putInt(int value) {
        room(Integer.BYTES).putInt(value);
        return this;
    }

    EntryWriter putLong(long value) {
        room(Long.BYTES).putLong(value);
        return this;
    }

    EntryWriter putDoubles(double... values) {
        ByteBuffer buffer = room(values.length * Double.BYTES);
        for (double value : values) {
            buffer.putDouble(value);
        }
        return this;
    }

    byte[] bytes() {
        return Arrays.copyOf(bytes.array(), bytes.position());
    }

    private ByteBuffer room(int length) {
        if (bytes.remaining() < length) {
            bytes = ByteBuffer.allocate(2 * bytes.capacity() + length).put(bytes.flip());
        }
        return bytes;
    }
}
