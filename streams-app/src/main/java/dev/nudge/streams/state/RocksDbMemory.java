package dev.nudge.streams.state;

import java.util.Map;
import org.apache.kafka.streams.state.RocksDBConfigSetter;
import org.jspecify.annotations.Nullable;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.BloomFilter;
import org.rocksdb.Cache;
import org.rocksdb.LRUCache;
import org.rocksdb.Options;
import org.rocksdb.WriteBufferManager;

/** Makes all stores of a process share one bounded piece of memory, whatever the number of partitions. */
public final class RocksDbMemory implements RocksDBConfigSetter {
    public static final String BYTES_CONFIG = "rocksdb.memory.bytes";

    private static final long DEFAULT_BYTES = 384L << 20;

    private record Shared(Cache cache, WriteBufferManager writeBuffers) {}

    /** Static because Kafka Streams makes one setter for each store. It lives as long as the process. */
    private static @Nullable Shared shared;

    private @Nullable BloomFilter filter;

    private static synchronized Shared shared(Map<String, Object> settings) {
        if (shared == null) {
            long bytes = Long.parseLong(
                    settings.getOrDefault(BYTES_CONFIG, DEFAULT_BYTES).toString());
            Cache cache = new LRUCache(bytes, -1, false, 0.2);
            shared = new Shared(cache, new WriteBufferManager(bytes / 2, cache));
        }
        return shared;
    }

    @Override
    public void setConfig(String store, Options options, Map<String, Object> settings) {
        Shared memory = shared(settings);
        filter = new BloomFilter(10);
        BlockBasedTableConfig table = ((BlockBasedTableConfig) options.tableFormatConfig())
                .setBlockCache(memory.cache())
                .setFilterPolicy(filter)
                .setCacheIndexAndFilterBlocks(true)
                .setCacheIndexAndFilterBlocksWithHighPriority(true);
        options.setTableFormatConfig(table);
        options.setWriteBufferManager(memory.writeBuffers());
        options.setWriteBufferSize(8L << 20);
        // One thread writes to a store, so inserts need no atomic steps.
        options.setAllowConcurrentMemtableWrite(false);
        // A memtable takes this much at once, even for a store that holds next to nothing.
        options.setArenaBlockSize(256L << 10);
        if (store.equals(Store.REPEATS.storeName())) {
            // Nearly every look-up here misses, and a filter says so without a search.
            options.setMemtablePrefixBloomSizeRatio(0.05);
            options.setMemtableWholeKeyFiltering(true);
        }
    }

    @Override
    public void close(String store, Options options) {
        if (filter != null) {
            filter.close();
        }
    }
}
