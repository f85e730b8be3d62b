package dev.nudge.streams.warmstart;

import dev.nudge.streams.store.ByteReader;
import dev.nudge.streams.store.ByteWriter;

/**
 * How often one row has taught in a generation. The k-th copy that a run sends teaches only if fewer than k have, so a file can
 * be given again while its equal rows all count.
 *
 * @param seen how many copies the latest run has sent
 */
public record RowCount(long taught, long run, long seen) {
    static final RowCount NEVER = new RowCount(0, 0, 0);
    private static final int VERSION = 2;

    RowCount afterCopy(long ofRun) {
        long copies = ofRun == run ? seen + 1 : 1;
        return new RowCount(Math.max(taught, copies), ofRun, copies);
    }

    public byte[] encode() {
        return new ByteWriter()
                .tag(VERSION)
                .number(taught)
                .fixed(run, Long.BYTES)
                .number(seen)
                .bytes();
    }

    public static RowCount decode(byte[] bytes) {
        return ByteReader.read(
                "the count of a row",
                VERSION,
                bytes,
                in -> new RowCount(in.number(), in.fixed(Long.BYTES), in.number()));
    }
}
