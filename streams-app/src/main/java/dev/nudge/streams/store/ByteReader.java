package dev.nudge.streams.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nudge.bandit.internal.StoredFormatException;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads what {@link ByteWriter} wrote. Damaged bytes fail with {@link StoredFormatException} and nothing else. */
public final class ByteReader {
    private final String what;
    private final byte[] bytes;
    private int position;
    private int found;

    public ByteReader(String what, byte[] bytes) {
        this.what = what;
        this.bytes = bytes;
    }

    /** Reads a whole value that starts with its format version, which may be from 1 to {@code version}. */
    public static <T> T read(String what, int version, byte[] bytes, Function<ByteReader, T> fields) {
        ByteReader in = new ByteReader(what, bytes);
        T value = in.versioned(version, fields);
        if (in.position != bytes.length) {
            throw in.damaged("it is too long");
        }
        return value;
    }

    /** Reads one or more such values that stand end to end. */
    public static <T> List<T> readAll(String what, int version, byte[] bytes, Function<ByteReader, T> fields) {
        ByteReader in = new ByteReader(what, bytes);
        List<T> values = new ArrayList<>();
        do {
            values.add(in.versioned(version, fields));
        } while (in.position < bytes.length);
        return values;
    }

    private <T> T versioned(int version, Function<ByteReader, T> fields) {
        found = tag();
        if (found < 1 || found > version) {
            StoredFormatException.requireVersion(what, found, version);
        }
        try {
            return fields.apply(this);
        } catch (IllegalArgumentException | DateTimeException e) {
            throw damaged(String.valueOf(e.getMessage()));
        }
    }

    /** The format version of the value that is being read. */
    public int version() {
        return found;
    }

    public int tag() {
        return bytes[take(1)] & 0xff;
    }

    public boolean flag() {
        return tag() != 0;
    }

    public <T> T choice(T[] choices) {
        int index = tag();
        if (index >= choices.length) {
            throw damaged("it holds the unknown choice " + index);
        }
        return choices[index];
    }

    public long number() {
        long zigzag = 0;
        for (int shift = 0; shift < Long.SIZE; shift += 7) {
            int next = tag();
            zigzag |= (long) (next & 0x7f) << shift;
            if (next < 0x80) {
                return (zigzag >>> 1) ^ -(zigzag & 1);
            }
        }
        throw damaged("a number is too long");
    }

    public long fixed(int length) {
        int start = take(length);
        long value = 0;
        for (int i = 0; i < length; i++) {
            value = (value << 8) | (bytes[start + i] & 0xff);
        }
        return value;
    }

    public double real() {
        return Double.longBitsToDouble(fixed(Long.BYTES));
    }

    public @Nullable Double optionalReal() {
        return flag() ? (Double) real() : null;
    }

    /** The length of what follows, which can never be more than the bytes that are left. */
    public int length() {
        long length = number();
        if (length < 0 || length > bytes.length - position) {
            throw damaged("it ends too soon");
        }
        return (int) length;
    }

    public double[] reals() {
        double[] values = new double[length()];
        Arrays.setAll(values, i -> real());
        return values;
    }

    public long[] numbers() {
        long[] values = new long[length()];
        Arrays.setAll(values, i -> number());
        return values;
    }

    /** An earlier release may have had fewer kinds of count. A later one's extra kinds must not be dropped unseen. */
    public long[] counts(int kinds) {
        long[] counts = numbers();
        if (counts.length > kinds) {
            throw new StoredFormatException(what + " has counts that a later release of Nudge added; run that release");
        }
        return Arrays.copyOf(counts, kinds);
    }

    public byte[] block() {
        int start = take(length());
        return Arrays.copyOfRange(bytes, start, position);
    }

    public String text() {
        int length = length();
        return new String(bytes, take(length), length, UTF_8);
    }

    public @Nullable String optionalText() {
        return flag() ? text() : null;
    }

    public ZoneId zone() {
        return ZoneId.of(text());
    }

    public List<String> texts() {
        String[] values = new String[length()];
        Arrays.setAll(values, i -> text());
        return List.of(values);
    }

    public StoredFormatException damaged(String why) {
        return new StoredFormatException(what + " is damaged: " + why);
    }

    private int take(int length) {
        if (length > bytes.length - position) {
            throw damaged("it ends too soon");
        }
        position += length;
        return position - length;
    }
}
