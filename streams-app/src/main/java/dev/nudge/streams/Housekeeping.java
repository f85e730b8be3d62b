package dev.nudge.streams;

import dev.nudge.cluster.GroupOffsets;
import dev.nudge.streams.config.ServiceConfig;
import dev.nudge.streams.expiry.WatermarkTicker;
import dev.nudge.streams.messaging.BrokerClock;
import dev.nudge.streams.messaging.HopBroadcaster;
import dev.nudge.streams.messaging.HopPurger;
import dev.nudge.streams.monitoring.Backlog;
import dev.nudge.streams.settings.UpgradeWatch;
import java.time.Duration;
import java.util.function.LongToIntFunction;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.KafkaStreams;

/** What an instance does beside the topology. All measure the backlog and the time, and the owner of partition 0 does the rest. */
final class Housekeeping implements Runnable {
    static final Duration PAUSE = Duration.ofMillis(500);

    private static final int TURNS_PER_PURGE = 60;

    private static final int TURNS_PER_CLOCK_CHECK = 10;

    private final KafkaStreams streams;
    private final BrokerClock clock;
    private final UpgradeWatch upgrade;
    private final TopicPartition firstPartition;
    private final Backlog backlog;
    private final WatermarkTicker ticker;
    private final HopPurger purger;
    private long turns;

    Housekeeping(
            ServiceConfig config,
            KafkaStreams streams,
            Admin admin,
            HopBroadcaster hop,
            Backlog backlog,
            BrokerClock clock,
            UpgradeWatch upgrade,
            LongToIntFunction extraLegs) {
        this.clock = clock;
        this.upgrade = upgrade;
        this.streams = streams;
        this.firstPartition = new TopicPartition(config.deployment().hop(), 0);
        this.backlog = backlog;
        this.ticker = new WatermarkTicker(hop, backlog, extraLegs);
        this.purger = new HopPurger(config, admin);
    }

    @Override
    public void run() {
        GroupOffsets offsets = backlog.measure();
        if (++turns % TURNS_PER_CLOCK_CHECK == 0) {
            clock.synchronize();
        }
        if (ownsFirstPartition()) {
            ticker.tick(offsets);
            upgrade.check();
            if (turns % TURNS_PER_PURGE == 0) {
                purger.purge(offsets);
            }
        }
    }

    boolean ownsFirstPartition() {
        return streams.metadataForLocalThreads().stream()
                .flatMap(thread -> thread.activeTasks().stream())
                .anyMatch(task -> task.topicPartitions().contains(firstPartition));
    }
}
