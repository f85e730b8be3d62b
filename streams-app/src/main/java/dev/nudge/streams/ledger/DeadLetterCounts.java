package dev.nudge.streams.ledger;

import dev.nudge.schemas.DeadLetter;
import dev.nudge.streams.store.ByteReader;
import dev.nudge.streams.store.ByteWriter;
import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.Nullable;

/** How many dead letters one partition has counted, by the position of their code. */
public final class DeadLetterCounts {
    public static final Bytes KEY = new ByteWriter().tag('D').key();

    private static final int VERSION = 1;

    private DeadLetterCounts() {}

    public static long[] decode(byte @Nullable [] bytes) {
        int codes = DeadLetter.Code.values().length;
        return bytes == null
                ? new long[codes]
                : ByteReader.read("the dead letter counts", VERSION, bytes, in -> in.counts(codes));
    }

    public static byte[] plusOne(byte @Nullable [] bytes, DeadLetter.Code code) {
        long[] counts = decode(bytes);
        counts[code.ordinal()]++;
        return new ByteWriter().tag(VERSION).numbers(counts).bytes();
    }
}
