package dev.nudge.streams.store;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/** Gathers a store's writes, because RocksDB takes many at once for less than one by one. Reads see them at once. */
public final class BatchedStore {
    public static final int BATCH = 256;

    private final KeyValueStore<Bytes, byte[]> store;
    private final Map<Bytes, KeyValue<Bytes, byte[]>> waiting = new LinkedHashMap<>();

    public BatchedStore(KeyValueStore<Bytes, byte[]> store) {
        this.store = store;
    }

    public byte @Nullable [] get(Bytes key) {
        KeyValue<Bytes, byte[]> entry = waiting.get(key);
        return entry == null ? store.get(key) : entry.value;
    }

    public List<KeyValue<Bytes, byte[]>> read(KeyRange keys, int limit) {
        flush();
        return keys.read(store, limit);
    }

    /** @param value null deletes the entry */
    public void put(Bytes key, byte @Nullable [] value) {
        waiting.put(key, KeyValue.pair(key, value));
        if (waiting.size() == BATCH) {
            flush();
        }
    }

    public void flush() {
        if (!waiting.isEmpty()) {
            store.putAll(new ArrayList<>(waiting.values()));
            waiting.clear();
        }
    }
}
