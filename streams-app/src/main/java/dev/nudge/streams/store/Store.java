package dev.nudge.streams.store;

import java.time.Duration;
import java.util.Map;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.processor.api.ProcessingContext;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;

/** The state stores. Each has one RocksDB instance and one changelog partition for each partition of the hop. */
public enum Store {
    /** What each cell has learned. */
    STATISTICS("statistics"),
    /** Decisions in order of expiry, until their window ends. */
    DECISIONS("decisions"),
    /** From a context to its remembered decision. */
    REPEATS("repeats"),
    /** Accounts, terms, history and counts of dead letters. */
    LEDGER("ledger");

    /** How long a changelog keeps its deletions. A copy older than this would bring settled decisions back. */
    public static final Duration DELETIONS_KEPT = Duration.ofDays(1);

    private final String storeName;

    Store(String storeName) {
        this.storeName = storeName;
    }

    public String storeName() {
        return storeName;
    }

    /** None has a cache: the pipeline gathers its own writes until the commit. */
    public StoreBuilder<KeyValueStore<Bytes, byte[]>> builder() {
        return Stores.keyValueStoreBuilder(
                        Stores.persistentKeyValueStore(storeName), Serdes.Bytes(), Serdes.ByteArray())
                .withLoggingEnabled(
                        Map.of(TopicConfig.DELETE_RETENTION_MS_CONFIG, String.valueOf(DELETIONS_KEPT.toMillis())));
    }

    public KeyValueStore<Bytes, byte[]> of(ProcessingContext context) {
        return context.getStateStore(storeName);
    }
}
