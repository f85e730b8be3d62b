package dev.nudge.cli.trace;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.nudge.cli.output.EventRows;
import dev.nudge.cluster.Cluster;
import dev.nudge.cluster.Deployment;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.SerializationException;

/** Reads the committed events of one topic as rows. What has been read once is not read again. */
public final class TopicReader implements AutoCloseable {
    private static final int LATEST = 20;

    /** How many offsets of each partition are read at a time, from its end backwards. */
    private static final int STRETCH = 5000;

    /** @param time when Kafka appended an input, or Nudge wrote an output */
    public record Found(long time, ObjectNode row) {}

    private final EventRows rows;
    private final Consumer<byte[], byte[]> consumer;
    private final Predicate<ObjectNode> wanted;
    private final java.util.function.Consumer<String> onUnreadable;
    private long since;

    public TopicReader(
            Deployment deployment,
            EventRows rows,
            Predicate<ObjectNode> wanted,
            java.util.function.Consumer<String> onUnreadable) {
        this.rows = rows;
        this.wanted = wanted;
        this.onUnreadable = onUnreadable;
        this.consumer = deployment.consumer();
        try {
            consumer.assign(Cluster.partitions(consumer, rows.topicName()));
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    public void skipBefore(Instant time) {
        since = time.toEpochMilli();
        Cluster.offsetsAt(consumer, since).forEach(consumer::seek);
    }

    /** Where the topic ends now. */
    public Map<TopicPartition, Long> ends() {
        return consumer.endOffsets(consumer.assignment());
    }

    public void readUntil(Map<TopicPartition, Long> ends, java.util.function.Consumer<Found> action) {
        Cluster.readUntil(consumer, ends, record -> found(record).ifPresent(action));
    }

    /** The last few, oldest first. */
    public List<Found> latest() {
        TreeMap<long[], Found> latest = new TreeMap<>(Arrays::compare);
        Map<TopicPartition, Long> ends = ends();
        Map<TopicPartition, Long> starts = consumer.beginningOffsets(ends.keySet());
        // A quiet campaign's events may lie far behind those of a busy one.
        for (Map<TopicPartition, Long> to = ends; latest.size() < LATEST && !to.equals(starts); ) {
            Map<TopicPartition, Long> from = new HashMap<>(to);
            from.replaceAll((partition, end) -> Math.max(requireNonNull(starts.get(partition)), end - STRETCH));
            from.forEach(consumer::seek);
            Cluster.readUntil(
                    consumer,
                    to,
                    record -> found(record).ifPresent(found -> {
                        latest.put(new long[] {record.timestamp(), record.partition(), record.offset()}, found);
                        if (latest.size() > LATEST) {
                            latest.pollFirstEntry();
                        }
                    }));
            to = from;
        }
        ends.forEach(consumer::seek);
        return List.copyOf(latest.values());
    }

    private Optional<Found> found(ConsumerRecord<byte[], byte[]> record) {
        try {
            return record.timestamp() < since
                    ? Optional.empty()
                    : Optional.of(rows.read().apply(record))
                            .filter(wanted)
                            .map(row -> new Found(record.timestamp(), row));
        } catch (SerializationException e) {
            onUnreadable.accept(
                    "partition " + record.partition() + " offset " + record.offset() + ": " + e.getMessage());
            return Optional.empty();
        }
    }

    @Override
    public void close() {
        consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
}
