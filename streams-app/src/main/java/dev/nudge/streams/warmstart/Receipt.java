package dev.nudge.streams.warmstart;

import dev.nudge.streams.store.ByteReader;
import dev.nudge.streams.store.ByteWriter;
import org.apache.kafka.common.utils.Bytes;

/**
 * A partition's answer to one message of rows. It is written to the ledger, and the sender reads it from the changelog, so it is
 * committed with what the rows taught.
 *
 * @param sent as in the message
 * @param fits whether the partition runs the campaign with the sender's layout; if not, it has ignored the rows
 * @param resetAt when the partition last reset the campaign; 0 if that is not known
 */
public record Receipt(long run, long sent, boolean fits, long taught, long resetAt) {
    private static final int VERSION = 2;

    public static Bytes key(String campaign) {
        return new ByteWriter().tag('L').text(campaign).key();
    }

    public byte[] encode() {
        return new ByteWriter()
                .tag(VERSION)
                .fixed(run, Long.BYTES)
                .number(sent)
                .flag(fits)
                .number(taught)
                .number(resetAt)
                .bytes();
    }

    public static Receipt decode(byte[] bytes) {
        return ByteReader.read(
                "a receipt for rows",
                VERSION,
                bytes,
                in -> new Receipt(in.fixed(Long.BYTES), in.number(), in.flag(), in.number(), in.number()));
    }
}
