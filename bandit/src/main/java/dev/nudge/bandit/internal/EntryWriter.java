package dev.nudge.bandit.internal;

import java.nio.ByteBuffer;
import java.util.Arrays;

/** Writes the fields of one stored entry or summary, whose length is not known beforehand. */
public final class EntryWriter {
    private ByteBuffer bytes = ByteBuffer.allocate(256);

    public EntryWriter(int version) {
        putByte(version);
    }

    public EntryWriter putByte(int value) {
        room(1).put((byte) value);
        return this;
    }

    public EntryWriter putInt(int value) {
        room(Integer.BYTES).putInt(value);
        return this;
    }

    public EntryWriter putLong(long value) {
        room(Long.BYTES).putLong(value);
        return this;
    }

    public EntryWriter putDoubles(double... values) {
        ByteBuffer buffer = room(values.length * Double.BYTES);
        for (double value : values) {
            buffer.putDouble(value);
        }
        return this;
    }

    public EntryWriter putText(String text) {
        putInt(text.length());
        text.chars().forEach(unit -> room(Character.BYTES).putChar((char) unit));
        return this;
    }

    public byte[] bytes() {
        return Arrays.copyOf(bytes.array(), bytes.position());
    }

    private ByteBuffer room(int length) {
        if (bytes.remaining() < length) {
            bytes = ByteBuffer.allocate(2 * bytes.capacity() + length).put(bytes.flip());
        }
        return bytes;
    }
}
