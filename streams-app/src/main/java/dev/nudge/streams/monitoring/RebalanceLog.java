package dev.nudge.streams.monitoring;

import dev.nudge.cluster.Deployment;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.ThreadMetadata;
import org.apache.kafka.streams.processor.StateRestoreListener;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs each rebalance and its result, and each restore with its progress. */
public final class RebalanceLog implements StateRestoreListener {
    private static final Logger LOG = LoggerFactory.getLogger(RebalanceLog.class);
    private static final long NANOS_A_LINE = TimeUnit.SECONDS.toNanos(5);

    /** In offsets of a changelog. */
    private record Restore(long start, long reached, long end) {}

    private final String hop;
    private final Map<TopicPartition, Restore> restores = new HashMap<>();
    private long rebalancingSince = System.nanoTime();
    private long shownAt;

    public RebalanceLog(Deployment deployment) {
        this.hop = deployment.hop();
    }

    /** @param threads this instance's, as they are now */
    public synchronized void stateChanged(
            KafkaStreams.State state, KafkaStreams.State before, Supplier<Set<ThreadMetadata>> threads) {
        if (state == KafkaStreams.State.REBALANCING && before == KafkaStreams.State.RUNNING) {
            rebalancingSince = System.nanoTime();
            LOG.info("A rebalance has begun, so partitions may move between instances");
        } else if (state == KafkaStreams.State.RUNNING) {
            if (!restores.isEmpty()) {
                LOG.info("The restore has ended, after {} offsets", done());
                restores.clear();
            }
            List<Integer> owned = threads.get().stream()
                    .flatMap(thread -> thread.activeTasks().stream())
                    .flatMap(task -> task.topicPartitions().stream())
                    .filter(partition -> partition.topic().equals(hop))
                    .map(TopicPartition::partition)
                    .sorted()
                    .toList();
            LOG.info(
                    "The rebalance has ended after {} ms, and this instance owns the partitions {}",
                    TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - rebalancingSince),
                    owned);
        }
    }

    @Override
    public synchronized void onRestoreStart(TopicPartition partition, String store, long start, long end) {
        if (start < end) {
            if (restores.isEmpty()) {
                shownAt = System.nanoTime();
                LOG.info("Restoring state from the changelogs. Its partitions decide nothing until that ends");
            }
            restores.put(partition, new Restore(start, start, end));
        }
    }

    @Override
    public synchronized void onBatchRestored(TopicPartition partition, String store, long reached, long records) {
        restores.computeIfPresent(partition, (same, restore) -> new Restore(restore.start(), reached, restore.end()));
        if (!restores.isEmpty() && System.nanoTime() - shownAt >= NANOS_A_LINE) {
            shownAt = System.nanoTime();
            long all = restores.values().stream()
                    .mapToLong(restore -> restore.end() - restore.start())
                    .sum();
            LOG.info("Restoring: {}% done, {} of {} offsets", 100 * done() / all, done(), all);
        }
    }

    @Override
    public synchronized void onRestoreEnd(TopicPartition partition, String store, long records) {
        restores.computeIfPresent(
                partition, (same, restore) -> new Restore(restore.start(), restore.end(), restore.end()));
    }

    private long done() {
        return restores.values().stream()
                .mapToLong(restore -> restore.reached() - restore.start())
                .sum();
    }
}
