package dev.nudge.cluster;

import dev.nudge.schemas.EventSerdes;
import dev.nudge.schemas.Topic;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/**
 * Where one deployment of Nudge lives. Every Kafka client is made from this, so all of them get the user's settings.
 *
 * @param name the application id, and the prefix of every topic
 * @param kafka the {@code kafka} section of the configuration
 */
public record Deployment(String name, Map<String, String> kafka) {
    private static final List<String> CLIENT_PREFIXES = List.of(
            "admin.", "producer.", "consumer.", "main.consumer.", "restore.consumer.", "global.consumer.", "topic.");

    public Deployment {
        kafka = Map.copyOf(kafka);
    }

    /** @throws org.apache.kafka.common.KafkaException if a setting of the registry or the serdes is wrong */
    public EventSerdes serdes() {
        return new EventSerdes(kafka, this::topic);
    }

    public String topic(Topic<?> topic) {
        return name + "." + topic.suffix();
    }

    public String deadLetters() {
        return name + ".dead-letters";
    }

    /** The internal topic that takes each input to the partition that owns its cell. */
    public String hop() {
        return name + ".hop";
    }

    /** The internal topic that takes an answer to the instance that waits for it. */
    public String replies() {
        return name + ".replies";
    }

    public String bootstrapServers() {
        return kafka.getOrDefault(AdminClientConfig.BOOTSTRAP_SERVERS_CONFIG, "");
    }

    /** The same deployment with some settings replaced. */
    public Deployment with(Map<String, String> settings) {
        Map<String, String> merged = new HashMap<>(kafka);
        merged.putAll(settings);
        return new Deployment(name, merged);
    }

    public Admin admin() {
        return Admin.create(client("admin.", Map.of(AdminClientConfig.DEFAULT_API_TIMEOUT_MS_CONFIG, 30_000)));
    }

    /** @param defaults what this producer's job calls for, unless the user's settings say otherwise */
    public Producer<byte[], byte[]> producer(Map<String, ?> defaults) {
        Map<String, Object> settings = client("producer.", defaults);
        settings.put(ProducerConfig.ACKS_CONFIG, "all");
        return new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer());
    }

    /** A consumer of committed records that belongs to no group. */
    public Consumer<byte[], byte[]> consumer() {
        Map<String, Object> settings = client(
                "consumer.",
                Map.of(ConsumerConfig.MAX_POLL_RECORDS_CONFIG, 5000, ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 100));
        settings.remove(ConsumerConfig.GROUP_INSTANCE_ID_CONFIG);
        settings.remove(ConsumerConfig.GROUP_PROTOCOL_CONFIG);
        settings.put(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed");
        settings.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest");
        settings.put(ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG, false);
        settings.put(ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG, false);
        return new KafkaConsumer<>(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    }

    /** As in Kafka Streams, a prefixed setting beats a plain one. */
    private Map<String, Object> client(String prefix, Map<String, ?> defaults) {
        Map<String, Object> settings = new HashMap<>(defaults);
        settings.put("enable.metrics.push", false);
        kafka.forEach((key, value) -> {
            if (CLIENT_PREFIXES.stream().noneMatch(key::startsWith)) {
                settings.put(key, value);
            }
        });
        kafka.forEach((key, value) -> {
            if (key.startsWith(prefix)) {
                settings.put(key.substring(prefix.length()), value);
            }
        });
        // Several clients share these settings, and they must not share an id.
        settings.remove(ProducerConfig.CLIENT_ID_CONFIG);
        settings.remove(EventSerdes.SERIALIZER);
        settings.remove(EventSerdes.DESERIALIZER);
        return settings;
    }

    /** Leaves out the settings, which hold secrets. */
    @Override
    public String toString() {
        return name;
    }
}
