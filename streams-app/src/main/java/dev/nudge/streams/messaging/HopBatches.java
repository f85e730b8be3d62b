package dev.nudge.streams.messaging;

import dev.nudge.cluster.HopKey;
import dev.nudge.streams.store.ByteWriter;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BiConsumer;

/** Packs the messages for each partition of the hop into few records. That delays nothing, since no record can be read before its commit. */
final class HopBatches {
    /** A thread may work through a whole poll before it commits, so this times the records of a poll must stay small. */
    static final int MAX_MESSAGES = 8;

    static final int FULL_BYTES = 16 << 10;

    private static final int USUAL_BYTES = 768;

    private static final class Batch {
        final ByteWriter value = new ByteWriter(USUAL_BYTES);
        int messages;
        int inputs;
    }

    private final Map<Integer, Batch> byPartition = new HashMap<>();
    private final BiConsumer<byte[], byte[]> send;

    /** @param send takes a record's key and value */
    HopBatches(BiConsumer<byte[], byte[]> send) {
        this.send = send;
    }

    void add(int partition, HopMessage message) {
        Batch batch = byPartition.computeIfAbsent(partition, missing -> new Batch());
        HopFormat.write(message, batch.value);
        batch.inputs += message.isInput() ? 1 : 0;
        if (++batch.messages == MAX_MESSAGES || batch.value.size() >= FULL_BYTES) {
            byPartition.remove(partition);
            send(partition, batch);
        }
    }

    void flush() {
        byPartition.forEach(this::send);
        byPartition.clear();
    }

    private void send(int partition, Batch batch) {
        send.accept(new HopKey(partition, batch.inputs).encode(), batch.value.bytes());
    }
}
