package dev.nudge.streams.expiry;

import dev.nudge.cluster.GroupOffsets;
import dev.nudge.streams.messaging.HopBroadcaster;
import dev.nudge.streams.messaging.HopMessage;
import dev.nudge.streams.monitoring.Backlog;
import java.util.Objects;
import java.util.function.LongToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Sends the watermarks on which decisions expire.
 *
 * <p>It notes a time on the brokers' clock, and afterwards the end of every input partition. Once the pipeline has
 * committed up to those ends, every record appended by that time is in the hop, so a tick written now comes after them
 * all. A context may go through the hop several times, so it then waits in the same way for the hop itself, once for
 * each extra leg. Otherwise a tick could overtake a retry. A tick stays true for ever: it needs no transaction, and one from an instance that has lost its partitions does no harm.
 */
public final class WatermarkTicker {
    /**
     * @param legs how many waits are over; the first is for the inputs
     * @param offsets null until the next measurement
     */
    private record Candidate(
            long watermark, int legs, @Nullable GroupOffsets offsets) {}

    private final HopBroadcaster hop;
    private final Backlog backlog;
    private final LongToIntFunction extraLegs;

    private Candidate candidate = new Candidate(0, 0, null);
    private long watermark;

    /** @param extraLegs for the contexts that Kafka appended since a time */
    public WatermarkTicker(HopBroadcaster hop, Backlog backlog, LongToIntFunction extraLegs) {
        this.hop = hop;
        this.backlog = backlog;
        this.extraLegs = extraLegs;
    }

    /** @param offsets measured since the last call */
    public void tick(GroupOffsets offsets) {
        // A candidate is kept until it is passed. Under a standing backlog the newest one never would be.
        GroupOffsets ends = Objects.requireNonNullElse(candidate.offsets(), offsets);
        boolean passed = backlog.hasPassed(ends, candidate.legs() == 0 ? Backlog.Topics.INPUTS : Backlog.Topics.HOP);
        boolean done = passed && candidate.legs() >= extraLegs.applyAsInt(watermark);
        if (done) {
            watermark = candidate.watermark();
        } else {
            candidate = passed
                    ? new Candidate(candidate.watermark(), candidate.legs() + 1, null)
                    : new Candidate(candidate.watermark(), candidate.legs(), ends);
        }
        long brokerTime = hop.send(new HopMessage.Tick(watermark));
        if (done) {
            candidate = new Candidate(brokerTime, 0, null);
        }
    }
}
