package dev.nudge.streams.expiry;

import dev.nudge.cluster.GroupOffsets;
import dev.nudge.streams.messaging.HopBroadcaster;
import dev.nudge.streams.messaging.HopMessage;
import dev.nudge.streams.monitoring.Backlog;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Sends the watermarks on which decisions expire.
 *
 * <p>It notes a time on the brokers' clock, and afterwards the end of every input partition. Once the pipeline has
 * committed up to those ends, every record appended by that time is in the hop, so a tick written now comes after them
 * all. With {@code perAgent} it then waits in the same way for the hop itself, or a tick could overtake a
 * retry on its way from its agent to its cell. A tick stays true for ever: it needs no transaction, and one from an instance that has lost its partitions does no harm.
 */
public final class WatermarkTicker {
    /** @param offsets null until the next measurement */
    private record Candidate(
            long watermark,
            Backlog.Topics awaited,
            @Nullable GroupOffsets offsets) {}

    private final HopBroadcaster hop;
    private final Backlog backlog;
    private final BooleanSupplier twoLegs;

    private Candidate candidate = new Candidate(0, Backlog.Topics.INPUTS, null);
    private long watermark;

    /** @param twoLegs whether a context may go through the hop twice, first to its agent and then to its cell */
    public WatermarkTicker(HopBroadcaster hop, Backlog backlog, BooleanSupplier twoLegs) {
        this.hop = hop;
        this.backlog = backlog;
        this.twoLegs = twoLegs;
    }

    /** @param offsets measured since the last call */
    public void tick(GroupOffsets offsets) {
        // A candidate is kept until it is passed. Under a standing backlog the newest one never would be.
        GroupOffsets ends = Objects.requireNonNullElse(candidate.offsets(), offsets);
        boolean passed = backlog.hasPassed(ends, candidate.awaited());
        boolean done = passed && (candidate.awaited() == Backlog.Topics.HOP || !twoLegs.getAsBoolean());
        if (done) {
            watermark = candidate.watermark();
        } else {
            candidate = passed
                    ? new Candidate(candidate.watermark(), Backlog.Topics.HOP, null)
                    : new Candidate(candidate.watermark(), candidate.awaited(), ends);
        }
        long brokerTime = hop.send(new HopMessage.Tick(watermark));
        if (done) {
            candidate = new Candidate(brokerTime, Backlog.Topics.INPUTS, null);
        }
    }
}
