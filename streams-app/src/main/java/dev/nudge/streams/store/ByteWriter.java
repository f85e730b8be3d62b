package dev.nudge.streams.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.List;
import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.Nullable;

/** Builds a stored key or value. {@link ByteReader} reads it back. */
public final class ByteWriter {
    private byte[] bytes;
    private int size;

    public ByteWriter() {
        this(160);
    }

    /** @param expectedBytes it grows beyond that as needed */
    public ByteWriter(int expectedBytes) {
        bytes = new byte[expectedBytes];
    }

    public ByteWriter tag(int value) {
        reserve(1);
        bytes[size++] = (byte) value;
        return this;
    }

    public ByteWriter flag(boolean value) {
        return tag(value ? 1 : 0);
    }

    /** Short for small numbers of either sign. */
    public ByteWriter number(long value) {
        long rest = (value << 1) ^ (value >> 63);
        for (; (rest & ~0x7fL) != 0; rest >>>= 7) {
            tag((int) rest | 0x80);
        }
        return tag((int) rest);
    }

    /** Big-endian, so that keys sort as their numbers do. */
    public ByteWriter fixed(long value, int length) {
        reserve(length);
        for (int shift = 8 * (length - 1); shift >= 0; shift -= 8) {
            bytes[size++] = (byte) (value >>> shift);
        }
        return this;
    }

    public ByteWriter real(double value) {
        return fixed(Double.doubleToLongBits(value), Long.BYTES);
    }

    public ByteWriter optionalReal(@Nullable Double value) {
        return value == null ? flag(false) : flag(true).real(value);
    }

    public ByteWriter reals(double[] values) {
        number(values.length);
        for (double value : values) {
            real(value);
        }
        return this;
    }

    public ByteWriter numbers(long[] values) {
        number(values.length);
        for (long value : values) {
            number(value);
        }
        return this;
    }

    public ByteWriter block(byte[] value) {
        number(value.length);
        reserve(value.length);
        System.arraycopy(value, 0, bytes, size, value.length);
        size += value.length;
        return this;
    }

    public ByteWriter text(String value) {
        return block(value.getBytes(UTF_8));
    }

    public ByteWriter optionalText(@Nullable String value) {
        return value == null ? flag(false) : flag(true).text(value);
    }

    public ByteWriter zone(ZoneId zone) {
        return text(zone.getId());
    }

    public ByteWriter texts(List<String> values) {
        number(values.size());
        values.forEach(this::text);
        return this;
    }

    public int size() {
        return size;
    }

    public byte[] bytes() {
        return Arrays.copyOf(bytes, size);
    }

    public Bytes key() {
        return Bytes.wrap(bytes());
    }

    /** 64 bits that stand for everything written, the same in every release. */
    public long digest() {
        try {
            return ByteBuffer.wrap(MessageDigest.getInstance("SHA-256").digest(bytes()))
                    .getLong();
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }

    private void reserve(int more) {
        if (size + more > bytes.length) {
            bytes = Arrays.copyOf(bytes, Math.max(2 * bytes.length, size + more));
        }
    }
}
