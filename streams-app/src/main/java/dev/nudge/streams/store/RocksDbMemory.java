package dev.nudge.streams.store;

import java.util.Map;
import org.apache.kafka.streams.state.RocksDBConfigSetter;
import org.jspecify.annotations.Nullable;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.BloomFilter;
import org.rocksdb.Cache;
import org.rocksdb.DataBlockIndexType;
import org.rocksdb.LRUCache;
import org.rocksdb.Options;
import org.rocksdb.WriteBufferManager;

/** Makes all stores of a process share one bounded piece of memory, whatever the number of partitions. */
public final class RocksDbMemory implements RocksDBConfigSetter {
    public static final String BYTES_CONFIG = "rocksdb.memory.bytes";

    public static final String PARTITIONS_CONFIG = "nudge.partitions";

    private static final long DEFAULT_BYTES = 384L << 20;
    private static final long MIN_WRITE_BUFFER_BYTES = 512L << 10;
    /** A deployment with more is expected to spread them over instances. */
    private static final long PARTITIONS_AN_INSTANCE = 24;

    private record Shared(Cache cache, WriteBufferManager writeBuffers) {}

    /** Static because Kafka Streams makes one setter for each store. It lives as long as the process. */
    private static @Nullable Shared shared;

    private @Nullable BloomFilter filter;

    private static synchronized Shared shared(Map<String, Object> settings) {
        if (shared == null) {
            long bytes = number(settings, BYTES_CONFIG, DEFAULT_BYTES);
            Cache cache = new LRUCache(bytes, -1, false, 0.2);
            shared = new Shared(cache, new WriteBufferManager(bytes / 2, cache));
        }
        return shared;
    }

    /**
     * Together they stay under 7/8 of their half. Beyond that RocksDB flushes whichever store is written next, however
     * little it holds. The more that is written to a store, the larger its share.
     */
    private static long writeBufferBytes(String store, Map<String, Object> settings) {
        long partitions = Math.min(number(settings, PARTITIONS_CONFIG, 1), PARTITIONS_AN_INSTANCE);
        long tenth = number(settings, BYTES_CONFIG, DEFAULT_BYTES) / 2 * 7 / 8 / partitions / 10;
        int tenths = store.equals(Store.DECISIONS.storeName()) ? 5 : store.equals(Store.STATISTICS.storeName()) ? 1 : 2;
        return Math.max(MIN_WRITE_BUFFER_BYTES, tenths * tenth);
    }

    private static long number(Map<String, Object> settings, String name, long otherwise) {
        return Long.parseLong(settings.getOrDefault(name, otherwise).toString());
    }

    @Override
    public void setConfig(String store, Options options, Map<String, Object> settings) {
        Shared memory = shared(settings);
        filter = new BloomFilter(10);
        BlockBasedTableConfig table = ((BlockBasedTableConfig) options.tableFormatConfig())
                .setBlockCache(memory.cache())
                .setFilterPolicy(filter)
                .setDataBlockIndexType(DataBlockIndexType.kDataBlockBinaryAndHash)
                .setCacheIndexAndFilterBlocks(true)
                .setCacheIndexAndFilterBlocksWithHighPriority(true);
        options.setTableFormatConfig(table);
        options.setWriteBufferManager(memory.writeBuffers());
        options.setWriteBufferSize(writeBufferBytes(store, settings));
        // One thread writes to a store, so inserts need no atomic steps.
        options.setAllowConcurrentMemtableWrite(false);
        // A memtable takes this much at once, even for a store that holds next to nothing.
        options.setArenaBlockSize(MIN_WRITE_BUFFER_BYTES / 8);
        if (store.equals(Store.REPEATS.storeName()) || store.equals(Store.LEDGER.storeName())) {
            // Most look-ups of a context or an agent miss, and a filter says so without a search.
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
