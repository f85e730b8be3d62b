package dev.nudge.streams;

import dev.nudge.cluster.GroupOffsets;
import dev.nudge.streams.config.ServiceConfig;
import dev.nudge.streams.expiry.WatermarkTicker;
import dev.nudge.streams.messaging.HopBroadcaster;
import dev.nudge.streams.messaging.HopPurger;
import dev.nudge.streams.monitoring.Backlog;
import java.time.Duration;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.KafkaStreams;

/** What an instance does beside the topology. All measure the backlog, and the owner of partition 0 does the rest. */
final class Housekeeping implements Runnable {
    static final Duration PAUSE = Duration.ofMillis(500);

    private static final int TURNS_PER_PURGE = 60;

    private final KafkaStreams streams;
    private final TopicPartition firstPartition;
    private final Backlog backlog;
    private final WatermarkTicker ticker;
    private final HopPurger purger;
    private long turns;

    Housekeeping(ServiceConfig config, KafkaStreams streams, Admin admin, HopBroadcaster hop, Backlog backlog) {
        this.streams = streams;
        this.firstPartition = new TopicPartition(config.deployment().hop(), 0);
        this.backlog = backlog;
        this.ticker = new WatermarkTicker(hop, backlog);
        this.purger = new HopPurger(config, admin);
    }

    @Override
    public void run() {
        GroupOffsets offsets = backlog.measure();
        if (ownsFirstPartition()) {
            ticker.tick(offsets);
            if (++turns % TURNS_PER_PURGE == 0) {
                purger.purge(offsets);
            }
        }
    }

    private boolean ownsFirstPartition() {
        return streams.metadataForLocalThreads().stream()
                .flatMap(thread -> thread.activeTasks().stream())
                .anyMatch(task -> task.topicPartitions().contains(firstPartition));
    }
}
