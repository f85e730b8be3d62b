package dev.nudge.streams.http.query;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.nudge.cluster.Cluster;
import dev.nudge.cluster.Deployment;
import dev.nudge.events.Recommendation;
import dev.nudge.schemas.EventSerdes;
import dev.nudge.schemas.Topic;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Utils;

/** Finds the latest recommendation for an eventId. Its key says which partition holds it, and that is read backwards for a moment. */
final class EventSearch {
    private static final int STRETCH = 20_000;
    private static final Duration PATIENCE = Duration.ofSeconds(3);

    private EventSearch() {}

    static Optional<Recommendation> latest(Deployment deployment, EventSerdes events, String eventId) {
        byte[] key = eventId.getBytes(UTF_8);
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        try (Consumer<byte[], byte[]> consumer = deployment
                .with(Map.of("consumer.default.api.timeout.ms", String.valueOf(PATIENCE.toMillis())))
                .consumer()) {
            List<TopicPartition> all = Cluster.partitions(consumer, deployment.topic(Topic.RECOMMENDATIONS));
            TopicPartition partition = all.get(Utils.toPositive(Utils.murmur2(key)) % all.size());
            consumer.assign(List.of(partition));
            long start =
                    requireNonNull(consumer.beginningOffsets(List.of(partition)).get(partition));
            long end = requireNonNull(consumer.endOffsets(List.of(partition)).get(partition));
            Deque<Recommendation> found = new ArrayDeque<>();
            for (; found.isEmpty() && end > start && System.nanoTime() < deadline; end -= STRETCH) {
                consumer.seek(partition, Math.max(start, end - STRETCH));
                Cluster.readUntil(consumer, Map.of(partition, end), record -> {
                    if (Arrays.equals(record.key(), key)) {
                        found.add(events.read(Topic.RECOMMENDATIONS, record.headers(), record.value()));
                    }
                });
            }
            return Optional.ofNullable(found.peekLast());
        }
    }
}
