package dev.nudge.streams.ledger;

import dev.nudge.streams.store.ByteReader;
import dev.nudge.streams.store.ByteWriter;
import org.apache.kafka.common.utils.Bytes;

/** When one partition last reset a campaign. Its outcomes up to then taught earlier generations. */
public record ResetTime(long millis) {
    private static final int VERSION = 2;

    public static Bytes key(String campaign) {
        return new ByteWriter().tag('Z').text(campaign).key();
    }

    public byte[] encode() {
        return new ByteWriter().tag(VERSION).number(millis).bytes();
    }

    public static ResetTime decode(byte[] bytes) {
        return ByteReader.read("the time of a reset", VERSION, bytes, in -> new ResetTime(in.number()));
    }
}
