package dev.nudge.streams.http.query;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.nudge.cluster.Cluster;
import dev.nudge.cluster.Deployment;
import dev.nudge.streams.http.response.Json;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;

/** The latest records of a topic, in groups. It reads only when asked, and only the end of each partition. */
final class RecentEvents implements AutoCloseable {
    private static final int KEPT = 12;
    private static final int LOOK_BACK = 500;
    private static final Duration TIMEOUT = Duration.ofSeconds(3);

    record Item(String group, long timestamp, ObjectNode json) {}

    private final String topic;
    private final Consumer<byte[], byte[]> consumer;
    private final Function<ConsumerRecord<byte[], byte[]>, Item> describe;
    private final Map<String, List<Item>> latest = new HashMap<>();

    RecentEvents(Deployment deployment, String topic, Function<ConsumerRecord<byte[], byte[]>, Item> describe) {
        this.topic = topic;
        this.consumer = deployment
                .with(Map.of(
                        "consumer.default.api.timeout.ms", String.valueOf(TIMEOUT.toMillis()),
                        "consumer.fetch.max.wait.ms", "0",
                        "consumer.max.partition.fetch.bytes", "131072"))
                .consumer();
        this.describe = describe;
    }

    /** Newest first. */
    synchronized ArrayNode latest(String group) {
        if (consumer.assignment().isEmpty()) {
            consumer.assign(Cluster.partitions(consumer, topic));
        }
        Map<TopicPartition, Long> ends = consumer.endOffsets(consumer.assignment());
        ends.forEach(
                (partition, end) -> consumer.seek(partition, Math.max(consumer.position(partition), end - LOOK_BACK)));
        Cluster.readUntil(consumer, ends, this::keep);

        ArrayNode json = Json.object().arrayNode();
        latest.getOrDefault(group, List.of()).forEach(item -> json.add(item.json()));
        return json;
    }

    private void keep(ConsumerRecord<byte[], byte[]> record) {
        Item item = describe.apply(record);
        List<Item> items = latest.computeIfAbsent(item.group(), group -> new ArrayList<>());
        items.add(0, item);
        items.sort(Comparator.comparingLong(Item::timestamp).reversed());
        if (items.size() > KEPT) {
            items.remove(KEPT);
        }
    }

    @Override
    public void close() {
        consumer.wakeup();
        synchronized (this) {
            consumer.close(CloseOptions.timeout(Duration.ZERO));
        }
    }
}
