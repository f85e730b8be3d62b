package dev.nudge.streams.lift;

import dev.nudge.bandit.lift.Interval;
import dev.nudge.streams.store.ByteReader;
import dev.nudge.streams.store.ByteWriter;
import dev.nudge.streams.store.KeyRange;
import org.apache.kafka.common.utils.Bytes;

/**
 * A campaign's net lift as it once stood. One is kept for each 5% by which the decisions have grown, so there are never more
 * than a few hundred.
 */
public record LiftPoint(String campaign, long at, long compared, Interval netMicros) {
    private static final int VERSION = 2;
    private static final double GROWTH = 1.05;

    public static KeyRange keys(String campaign) {
        return KeyRange.startingWith(prefix(campaign));
    }

    public Bytes key() {
        return prefix(campaign)
                .fixed((long) (StrictMath.log((double) compared) / StrictMath.log(GROWTH)), 2)
                .key();
    }

    public byte[] encode() {
        return new ByteWriter()
                .tag(VERSION)
                .text(campaign)
                .number(at)
                .number(compared)
                .real(netMicros.estimate())
                .real(netMicros.low())
                .real(netMicros.high())
                .bytes();
    }

    public static LiftPoint decode(byte[] bytes) {
        return ByteReader.read(
                "a point of a lift",
                VERSION,
                bytes,
                in -> new LiftPoint(
                        in.text(), in.number(), in.number(), new Interval(in.real(), in.real(), in.real())));
    }

    private static ByteWriter prefix(String campaign) {
        return new ByteWriter().tag('I').text(campaign);
    }
}
