package dev.nudge.streams.store;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.ReadOnlyKeyValueStore;

/** The keys from {@code first} to {@code last}, both included. */
public record KeyRange(Bytes first, Bytes last) {
    public static KeyRange of(Bytes key) {
        return new KeyRange(key, key);
    }

    /** Every key that starts with a prefix and goes on with a number or a text. */
    public static KeyRange startingWith(ByteWriter prefix) {
        return new KeyRange(prefix.key(), prefix.fixed(-1, Long.BYTES).tag(0xff).key());
    }

    /** What is left of this range after a key. */
    public KeyRange after(Bytes key) {
        return new KeyRange(Bytes.wrap(Arrays.copyOf(key.get(), key.get().length + 1)), last);
    }

    /** Copies the first entries out, so that the caller may change the store while it goes through them. */
    public List<KeyValue<Bytes, byte[]>> read(ReadOnlyKeyValueStore<Bytes, byte[]> store, int limit) {
        List<KeyValue<Bytes, byte[]>> entries = new ArrayList<>();
        if (first.compareTo(last) <= 0) {
            try (KeyValueIterator<Bytes, byte[]> iterator = store.range(first, last)) {
                while (entries.size() < limit && iterator.hasNext()) {
                    entries.add(iterator.next());
                }
            }
        }
        return entries;
    }
}
