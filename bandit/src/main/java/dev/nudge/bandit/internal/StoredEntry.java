package dev.nudge.bandit.internal;

import java.nio.ByteBuffer;

/** Reads the fields of one stored entry, and refuses any that no learner could have written. */
public final class StoredEntry {
    /** Beyond any real count, and small enough that thousands of them add up without overflow. */
    private static final long MAX_COUNT = 1L << 50;

    private final String what;
    private final long key;
    private final ByteBuffer bytes;
    private final byte version;

    /** @param latest the highest format version that the caller reads; it reads all from 1 up to that */
    public StoredEntry(String what, long key, byte[] value, byte latest) {
        this.what = what;
        this.key = key;
        this.bytes = ByteBuffer.wrap(value);
        this.version = nextByte();
        if (version < 1 || version > latest) {
            StoredFormatException.requireVersion(what, version, latest);
        }
    }

    public int version() {
        return version;
    }

    public boolean flag() {
        byte flag = nextByte();
        require(flag == 0 || flag == 1);
        return flag == 1;
    }

    /** Four bytes that hold a number from 0 to {@code most}. */
    public int whole(int most) {
        require(bytes.remaining() >= Integer.BYTES);
        int number = bytes.getInt();
        require(number >= 0 && number <= most);
        return number;
    }

    public long nextLong() {
        require(bytes.remaining() >= Long.BYTES);
        return bytes.getLong();
    }

    public byte nextByte() {
        require(bytes.hasRemaining());
        return bytes.get();
    }

    public long count() {
        long count = nextLong();
        require(count >= 0 && count <= MAX_COUNT);
        return count;
    }

    /** Any finite number. */
    public double value() {
        return number(-Double.MAX_VALUE, Double.MAX_VALUE);
    }

    /** A number made from rewards, whose square must stay finite. */
    public double statistic() {
        return number(-1e100, 1e100);
    }

    public double size() {
        return number(0, 1e100);
    }

    public double number(double least, double most) {
        require(bytes.remaining() >= Double.BYTES);
        double number = bytes.getDouble();
        require(number >= least && number <= most);
        return number;
    }

    public String text() {
        char[] units = new char[whole(bytes.remaining())];
        require(bytes.remaining() >= units.length * Character.BYTES);
        for (int i = 0; i < units.length; i++) {
            units[i] = bytes.getChar();
        }
        return new String(units);
    }

    public void end() {
        require(!bytes.hasRemaining());
    }

    public void require(boolean sound) {
        if (!sound) {
            throw new StoredFormatException(what + " under key " + key + " is damaged");
        }
    }
}
