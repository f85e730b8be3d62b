package dev.nudge.streams.lift;

import dev.nudge.bandit.lift.GroupSums;
import dev.nudge.bandit.lift.LiftSums;
import dev.nudge.streams.store.ByteReader;
import dev.nudge.streams.store.ByteWriter;
import dev.nudge.streams.store.KeyRange;
import java.util.List;
import org.apache.kafka.common.utils.Bytes;

/** What one partition has counted for one bucket of agents, under one share of one campaign's control group. */
public record LiftBucket(double share, int bucket, GroupSums learning, GroupSums control) {
    private static final int VERSION = 2;

    public static KeyRange keys(String campaign) {
        return KeyRange.startingWith(prefix(campaign));
    }

    public static Bytes key(String campaign, double share, int bucket) {
        return prefix(campaign).real(share).tag(bucket).key();
    }

    LiftBucket plus(boolean inControl, GroupSums more) {
        return new LiftBucket(
                share, bucket, inControl ? learning : learning.plus(more), inControl ? control.plus(more) : control);
    }

    public void addTo(LiftSums sums) {
        sums.add(share, bucket, false, learning);
        sums.add(share, bucket, true, control);
    }

    public byte[] encode() {
        ByteWriter out = new ByteWriter().tag(VERSION).real(share).tag(bucket);
        for (GroupSums sums : List.of(learning, control)) {
            out.number(sums.made()).number(sums.ended()).number(sums.counted());
            out.real(sums.reward()).real(sums.inflation()).number(sums.paidMicros());
        }
        return out.bytes();
    }

    public static LiftBucket decode(byte[] bytes) {
        return ByteReader.read(
                "the sums of a lift", VERSION, bytes, in -> new LiftBucket(in.real(), in.tag(), sums(in), sums(in)));
    }

    private static GroupSums sums(ByteReader in) {
        return new GroupSums(in.number(), in.number(), in.number(), in.real(), in.real(), in.number());
    }

    private static ByteWriter prefix(String campaign) {
        return new ByteWriter().tag('B').text(campaign);
    }
}
