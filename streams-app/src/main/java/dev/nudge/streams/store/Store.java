package dev.nudge.streams.store;

import java.time.Duration;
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
    /** Accounts, terms, history, counts of dead letters, and how far decisions have been deleted. */
    LEDGER("ledger");

    /** How long a changelog keeps its deletions.  */
    public static final Duration DELETIONS_KEPT = Duration.ofDays(1);

    private final String storeName;

    Store(String storeName) {
        this.storeName = storeName;
    }

    public String storeName() {
        return storeName;
    }

    public String changelog(String deployment) {
        return deployment + "-" + storeName + "-changelog";
    }

    /** None has a cache: the pipeline gathers its own writes until the commit. */
    public StoreBuilder<KeyValueStore<Bytes, byte[]>> builder() {
        return Stores.keyValueStoreBuilder(
                Stores.persistentKeyValueStore(storeName), Serdes.Bytes(), Serdes.ByteArray());
    }

    public KeyValueStore<Bytes, byte[]> of(ProcessingContext context) {
        return context.getStateStore(storeName);
    }
}
