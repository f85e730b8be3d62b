package dev.nudge.streams.expiry;

import dev.nudge.cluster.GroupOffsets;
import dev.nudge.streams.messaging.HopBroadcaster;
import dev.nudge.streams.messaging.HopMessage;
import dev.nudge.streams.monitoring.Backlog;
import org.jspecify.annotations.Nullable;

/**
 * Sends the watermarks on which decisions expire.
 *
 * <p>It notes a time on the brokers' clock, and afterwards the end of every input partition. Once the pipeline has
 * committed up to those ends, every record appended by that time is in the hop, so a tick written now comes after them
 * all. A tick stays true for ever: it needs no transaction, and one from an instance that has lost its partitions does no harm.
 */
public final class WatermarkTicker {
    private record Candidate(long watermark, GroupOffsets offsets) {}

    private final HopBroadcaster hop;
    private final Backlog backlog;

    private @Nullable Candidate candidate;
    private long brokerTime;
    private long watermark;

    public WatermarkTicker(HopBroadcaster hop, Backlog backlog) {
        this.hop = hop;
        this.backlog = backlog;
    }

    /** @param offsets measured since the last call */
    public void tick(GroupOffsets offsets) {
        // A candidate is kept until it is passed. Under a standing backlog the newest one never would be.
        if (candidate == null) {
            candidate = new Candidate(brokerTime, offsets);
        }
        if (backlog.hasPassed(candidate.offsets())) {
            watermark = candidate.watermark();
            candidate = null;
        }
        brokerTime = hop.send(new HopMessage.Tick(watermark));
    }
}
