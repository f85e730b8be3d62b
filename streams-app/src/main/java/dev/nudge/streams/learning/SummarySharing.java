package dev.nudge.streams.learning;

import dev.nudge.bandit.Pool;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.streams.messaging.HopMessage;
import dev.nudge.streams.settings.Campaigns;
import dev.nudge.streams.settings.CellPartitioner;
import java.util.HashMap;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;

/**
 * Lets the partitions of a campaign learn from each other. Each sends the summary of its pool through the hop, in the
 * transaction that saves the pool. A summary replaces the sender's earlier one, so nothing is counted twice.
 */
public final class SummarySharing {
    /** With {@link #BYTES_PER_MILLISECOND}, this bounds what one partition sends for a campaign at any rate of rewards. */
    static final long MIN_PAUSE_MILLIS = 200;

    private static final long BYTES_PER_MILLISECOND = 256;

    private final int partition;
    private final Campaigns campaigns;
    private final LearnerCache learners;
    private final BiConsumer<Integer, HopMessage> post;
    private final Map<String, Long> quietUntil = new HashMap<>();
    private final Map<Campaign, int[]> receivers = new WeakHashMap<>();

    public SummarySharing(
            int partition, Campaigns campaigns, LearnerCache learners, BiConsumer<Integer, HopMessage> post) {
        this.partition = partition;
        this.campaigns = campaigns;
        this.learners = learners;
        this.post = post;
    }

    public void sendIfDue(Campaigns.Running running, long now) {
        String campaign = running.campaign().name();
        byte[] summary = now < quietUntil.getOrDefault(campaign, 0L) ? null : learners.dueSummary(campaign);
        if (summary != null) {
            quietUntil.put(campaign, now + Math.max(MIN_PAUSE_MILLIS, send(running, summary) / BYTES_PER_MILLISECOND));
        }
    }

    /** An empty summary takes back those from before a reset, which may reach a partition after its own reset. */
    public void reset(Campaigns.Running running) {
        learners.unload(running.campaign().name());
        long unused = send(running, new byte[0]);
    }

    public void hear(Campaigns.Running running, long generation, HopMessage.Summary message) {
        if (message.layout() == running.layout()) {
            learners.receive(running, generation, message.from(), message.summary());
        }
    }

    /** @return how many bytes it sent */
    private long send(Campaigns.Running running, byte[] summary) {
        int[] others = receivers.computeIfAbsent(running.campaign(), this::receivers);
        for (int other : others) {
            post.accept(other, new HopMessage.Summary(running.campaign().name(), running.layout(), partition, summary));
        }
        return (long) others.length * summary.length;
    }

    /** The next partitions that own a cell, so that traffic grows with the partitions and not with their square. */
    private int[] receivers(Campaign campaign) {
        int partitions = campaigns.partitions();
        return IntStream.range(1, partitions)
                .map(step -> (partition + step) % partitions)
                .filter(CellPartitioner.partitionsOf(campaign, partitions)::get)
                .limit(Pool.MAX_SENDERS)
                .toArray();
    }
}
