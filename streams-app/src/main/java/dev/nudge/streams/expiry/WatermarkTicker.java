package dev.nudge.streams.expiry;

import dev.nudge.cluster.Cluster;
import dev.nudge.cluster.GroupOffsets;
import dev.nudge.cluster.HopKey;
import dev.nudge.streams.config.ServiceConfig;
import dev.nudge.streams.messaging.HopMessage;
import dev.nudge.streams.monitoring.Backlog;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthorizationException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sends the watermarks on which decisions expire.
 *
 * <p>It notes a time on the brokers' clock, and afterwards the end of every input partition. Once the pipeline has
 * committed up to those ends, every record appended by that time is in the hop, so a tick written now comes after them
 * all. A tick stays true for ever: it needs no transaction, and one from a zombie does no harm.
 */
public final class WatermarkTicker implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(WatermarkTicker.class);
    private static final Duration INTERVAL = Duration.ofMillis(500);
    private static final int TICKS_PER_PURGE = 60;

    private record Candidate(long watermark, GroupOffsets offsets) {}

    private final ServiceConfig config;
    private final Admin admin;
    private final Producer<byte[], byte[]> producer;
    private final Backlog backlog;
    private final BooleanSupplier leads;
    private final ScheduledExecutorService thread =
            Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "nudge-ticker"));

    private @Nullable Candidate candidate;
    private long brokerTime;
    private long watermark;
    private long ticks;
    private boolean failing;

    /** @param leads whether this instance is the one that should tick; the others only measure */
    public WatermarkTicker(
            ServiceConfig config,
            Admin admin,
            Producer<byte[], byte[]> producer,
            Backlog backlog,
            BooleanSupplier leads) {
        this.config = config;
        this.admin = admin;
        this.producer = producer;
        this.backlog = backlog;
        this.leads = leads;
        Future<?> unused = thread.scheduleWithFixedDelay(this::run, 0, INTERVAL.toMillis(), TimeUnit.MILLISECONDS);
    }

    /** Writes a message to every partition of the hop, and gives the earliest time at which a broker appended it. */
    public static long broadcast(ServiceConfig config, Producer<byte[], byte[]> producer, HopMessage message) {
        String hop = config.deployment().hop();
        return IntStream.range(0, config.partitions())
                .mapToObj(partition -> producer.send(
                        new ProducerRecord<>(hop, partition, new HopKey(partition, 0).encode(), message.encode())))
                .toList()
                .stream()
                .mapToLong(sent -> Cluster.await(sent).timestamp())
                .min()
                .orElseThrow();
    }

    private void run() {
        try {
            GroupOffsets offsets = backlog.measure();
            if (leads.getAsBoolean()) {
                tick(offsets);
            }
            failing = false;
        } catch (RuntimeException e) {
            if (!failing && !thread.isShutdown()) {
                LOG.warn("Expiry is delayed until Kafka answers again: {}", e.toString());
            }
            failing = true;
        }
    }

    private void tick(GroupOffsets offsets) {
        // A candidate is kept until it is passed. Under a standing backlog the newest one never would be.
        if (candidate == null) {
            candidate = new Candidate(brokerTime, offsets);
        }
        if (backlog.hasPassed(candidate.offsets())) {
            watermark = candidate.watermark();
            candidate = null;
        }
        brokerTime = broadcast(config, producer, new HopMessage.Tick(watermark));
        if (++ticks % TICKS_PER_PURGE == 0) {
            purge(offsets);
        }
    }

    /** As Kafka Streams does for a repartition topic. */
    private void purge(GroupOffsets offsets) {
        Map<TopicPartition, RecordsToDelete> processed = new HashMap<>();
        for (int number = 0; number < config.partitions(); number++) {
            TopicPartition partition = new TopicPartition(config.deployment().hop(), number);
            processed.put(partition, RecordsToDelete.beforeOffset(offsets.committed(partition)));
        }
        try {
            Cluster.await(admin.deleteRecords(processed).all());
        } catch (AuthorizationException e) {
            LOG.warn(
                    "{} grows, because Nudge may not delete from it",
                    config.deployment().hop());
        }
    }

    @Override
    public void close() {
        thread.shutdownNow();
        try {
            if (thread.awaitTermination(5, TimeUnit.SECONDS)) {
                backlog.close();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
