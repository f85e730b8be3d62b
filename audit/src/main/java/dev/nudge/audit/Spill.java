package dev.nudge.audit;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.rocksdb.Options;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.WriteOptions;

/** A sorted map in a temporary folder, so that the topics may be larger than memory. */
final class Spill implements AutoCloseable {
    static {
        RocksDB.loadLibrary();
    }

    private final Options options = new Options().setCreateIfMissing(true).setWriteBufferSize(32L << 20);
    private final WriteOptions unlogged = new WriteOptions().setDisableWAL(true);
    private final RocksDB db;

    Spill(Path folder) {
        try {
            db = RocksDB.open(options, folder.toString());
        } catch (RocksDBException e) {
            throw failed(e);
        }
    }

    /** A key made of a group and a place in it. Groups stay together, and their entries sort by the numbers. */
    static byte[] key(char table, String group, long... order) {
        byte[] name = group.getBytes(UTF_8);
        ByteBuffer key = ByteBuffer.allocate(1 + Integer.BYTES + name.length + Long.BYTES * order.length);
        key.put((byte) table).putInt(name.length).put(name);
        Arrays.stream(order).forEach(key::putLong);
        return key.array();
    }

    void put(byte[] key, byte[] value) {
        try {
            db.put(unlogged, key, value);
        } catch (RocksDBException e) {
            throw failed(e);
        }
    }

    byte @Nullable [] get(byte[] key) {
        try {
            return db.get(key);
        } catch (RocksDBException e) {
            throw failed(e);
        }
    }

    /** Gives each entry of a table with its group, in order. */
    void forEach(char table, BiConsumer<String, byte[]> action) {
        try (RocksIterator entries = db.newIterator()) {
            for (entries.seek(new byte[] {(byte) table}); entries.isValid(); entries.next()) {
                byte[] key = entries.key();
                if (key[0] != table) {
                    break;
                }
                action.accept(
                        new String(key, 1 + Integer.BYTES, ByteBuffer.wrap(key).getInt(1), UTF_8), entries.value());
            }
            entries.status();
        } catch (RocksDBException e) {
            throw failed(e);
        }
    }

    private static UncheckedIOException failed(RocksDBException e) {
        return new UncheckedIOException(
                "the audit cannot use its temporary folder (" + e.getMessage()
                        + "); free some space, or set java.io.tmpdir in JAVA_OPTS",
                new IOException(e));
    }

    @Override
    public void close() {
        db.close();
        unlogged.close();
        options.close();
    }
}
