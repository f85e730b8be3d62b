package dev.nudge.streams.state;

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
    STATISTICS("statistics", true),
    /** Decisions in order of expiry, until their window ends. */
    DECISIONS("decisions", false),
    /** From a context to its remembered decision. */
    REPEATS("repeats", false),
    /** Accounts, terms, history and counts of dead letters. */
    LEDGER("ledger", true);

    /** How long a changelog keeps its deletions. A copy older than this would bring settled decisions back. */
    public static final Duration DELETIONS_KEPT = Duration.ofDays(1);

    private final String storeName;
    private final boolean cached;

    Store(String storeName, boolean cached) {
        this.storeName = storeName;
        this.cached = cached;
    }

    public String storeName() {
        return storeName;
    }

    /** Only stores whose keys are written again and again gain from the cache: one write for each commit. */
    public StoreBuilder<KeyValueStore<Bytes, byte[]>> builder() {
        StoreBuilder<KeyValueStore<Bytes, byte[]>> builder = Stores.keyValueStoreBuilder(
                        Stores.persistentKeyValueStore(storeName), Serdes.Bytes(), Serdes.ByteArray())
                // The newest segment is never compacted, and a restore replays all of it.
                .withLoggingEnabled(Map.of(
                        TopicConfig.SEGMENT_BYTES_CONFIG, String.valueOf(32 << 20),
                        TopicConfig.DELETE_RETENTION_MS_CONFIG, String.valueOf(DELETIONS_KEPT.toMillis())));
        return cached ? builder.withCachingEnabled() : builder;
    }

    public KeyValueStore<Bytes, byte[]> of(ProcessingContext context) {
        return context.getStateStore(storeName);
    }
}
