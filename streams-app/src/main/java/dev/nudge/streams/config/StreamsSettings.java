package dev.nudge.streams.config;

import dev.nudge.streams.store.RocksDbMemory;
import dev.nudge.streams.store.Store;
import java.time.Duration;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.processor.FailOnInvalidTimestamp;

/** The settings of Kafka Streams: Nudge's defaults, then the user's, then exactly-once and the deployment's name and address. */
public final class StreamsSettings {
    /** Exactly-once processing and restoring need these values. A user may repeat them, but not change them. */
    public static final Map<String, String> REQUIRED = Map.of(
            StreamsConfig.PROCESSING_GUARANTEE_CONFIG,
            StreamsConfig.EXACTLY_ONCE_V2,
            ConsumerConfig.ISOLATION_LEVEL_CONFIG,
            "read_committed",
            ConsumerConfig.AUTO_OFFSET_RESET_CONFIG,
            "earliest",
            ProducerConfig.ENABLE_IDEMPOTENCE_CONFIG,
            "true",
            StreamsConfig.DEFAULT_TIMESTAMP_EXTRACTOR_CLASS_CONFIG,
            FailOnInvalidTimestamp.class.getName(),
            StreamsConfig.topicPrefix(TopicConfig.CLEANUP_POLICY_CONFIG),
            TopicConfig.CLEANUP_POLICY_COMPACT);

    public static final String ROCKSDB_MEMORY = RocksDbMemory.BYTES_CONFIG;

    private StreamsSettings() {}

    /** The user's number, or one for each core. */
    public static String threads(ServiceConfig config) {
        int cores = Math.min(Runtime.getRuntime().availableProcessors(), config.partitions());
        return config.deployment().kafka().getOrDefault(StreamsConfig.NUM_STREAM_THREADS_CONFIG, String.valueOf(cores));
    }

    /**
     * Has Kafka judge the settings together, without connecting. Each may be valid alone and still contradict another.
     *
     * @throws KafkaException or {@link IllegalArgumentException}, with Kafka's reason
     */
    public static void check(ServiceConfig config) {
        StreamsConfig streams = new StreamsConfig(of(config, "localhost:1"));
        Map<String, Object> producer = streams.getProducerConfigs("check");
        producer.put(ProducerConfig.KEY_SERIALIZER_CLASS_CONFIG, ByteArraySerializer.class);
        producer.put(ProducerConfig.VALUE_SERIALIZER_CLASS_CONFIG, ByteArraySerializer.class);
        ProducerConfig unused = new ProducerConfig(producer);
    }

    public static Properties of(ServiceConfig config, String advertised) {
        Properties settings = new Properties();
        settings.put(StreamsConfig.STATE_DIR_CONFIG, config.stateFolder().toString());
        settings.put(StreamsConfig.STATE_CLEANUP_DIR_MAX_AGE_MS_CONFIG, Store.DELETIONS_KEPT.toMillis() / 2);
        settings.put(StreamsConfig.NUM_STREAM_THREADS_CONFIG, threads(config));
        settings.put(StreamsConfig.REPLICATION_FACTOR_CONFIG, config.replicas());

        settings.put(StreamsConfig.ROCKSDB_CONFIG_SETTER_CLASS_CONFIG, RocksDbMemory.class);
        settings.put(RocksDbMemory.PARTITIONS_CONFIG, config.partitions());
        // The longest wait for a commit. EagerCommit asks for one sooner while the pipeline keeps up.
        settings.put(StreamsConfig.COMMIT_INTERVAL_MS_CONFIG, 200);
        // Timers fire between polls.
        settings.put(StreamsConfig.POLL_MS_CONFIG, 5);
        // A transaction that follows another closely is often told to try again.
        settings.put(
                StreamsConfig.producerPrefix(ProducerConfig.RETRY_BACKOFF_MS_CONFIG),
                config.deployment().kafka().getOrDefault(ProducerConfig.RETRY_BACKOFF_MS_CONFIG, "5"));
        // Order between the two inputs does not matter: a reward can only follow its committed decision.
        settings.put(StreamsConfig.MAX_TASK_IDLE_MS_CONFIG, StreamsConfig.MAX_TASK_IDLE_MS_DISABLED);
        // Outlast a broker outage of any length.
        settings.put(StreamsConfig.TASK_TIMEOUT_MS_CONFIG, Duration.ofDays(365).toMillis());
        settings.put(StreamsConfig.PROBING_REBALANCE_INTERVAL_MS_CONFIG, 60_000);
        settings.put(StreamsConfig.LOG_SUMMARY_INTERVAL_MS_CONFIG, -1);
        settings.put(StreamsConfig.ENABLE_METRICS_PUSH_CONFIG, false);
        // How long a dead instance's partitions stay silent; the least that brokers allow by default.
        settings.put(ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG, 6_000);
        settings.put(ConsumerConfig.HEARTBEAT_INTERVAL_MS_CONFIG, 1_000);
        // With eight messages in a record of the hop, a poll fits a transaction even if each takes several
        // milliseconds.
        settings.put(ConsumerConfig.MAX_POLL_RECORDS_CONFIG, 128);
        settings.put(ProducerConfig.BATCH_SIZE_CONFIG, 128 << 10);
        settings.putAll(config.deployment().kafka());
        settings.keySet().removeAll(Set.of("value.serializer", "value.deserializer"));
        REQUIRED.forEach((name, value) ->
                settings.keySet().removeIf(key -> key.toString().endsWith("." + name)));
        settings.putAll(REQUIRED);
        settings.put(StreamsConfig.APPLICATION_ID_CONFIG, config.deployment().name());
        settings.put(StreamsConfig.APPLICATION_SERVER_CONFIG, advertised);
        settings.put(StreamsConfig.DEFAULT_KEY_SERDE_CLASS_CONFIG, Serdes.ByteArraySerde.class);
        settings.put(StreamsConfig.DEFAULT_VALUE_SERDE_CLASS_CONFIG, Serdes.ByteArraySerde.class);
        return settings;
    }
}
