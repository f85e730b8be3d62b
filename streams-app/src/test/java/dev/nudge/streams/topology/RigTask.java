package dev.nudge.streams.topology;

import dev.nudge.streams.store.CommitHook;
import dev.nudge.streams.store.Store;
import java.lang.reflect.Proxy;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.processor.TaskId;
import org.apache.kafka.streams.processor.api.MockProcessorContext;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.internals.InternalProcessorContext;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;

/** One task of a {@link PartitionedRig}: a real processor, whose stores and outputs count only once it commits. */
final class RigTask {
    private final String name;
    private final int partition;
    private final Map<Store, List<KeyValue<Bytes, byte[]>>> committed = new EnumMap<>(Store.class);
    private MockProcessorContext<byte[], byte[]> context;
    private Processor<byte[], byte[], byte[], byte[]> processor;
    private CommitHook hook;

    RigTask(String name, int partition) {
        this.name = name;
        this.partition = partition;
    }

    /** Drops all that is not committed, as an aborted transaction or a move to another instance does. */
    void start(Processor<byte[], byte[], byte[], byte[]> fresh, long now) {
        close();
        Properties settings = new Properties();
        settings.putAll(Map.of("application.id", "n", "bootstrap.servers", "unused:1"));
        context = new MockProcessorContext<>(settings, new TaskId(1, partition), null);
        context.setCurrentSystemTimeMs(now);
        for (Store kind : Store.values()) {
            KeyValueStore<Bytes, byte[]> store =
                    Stores.inMemoryKeyValueStore(kind.storeName()).get();
            store.init(context.getStateStoreContext(), store);
            store.putAll(committed.getOrDefault(kind, List.of()));
        }
        hook = (CommitHook) CommitHook.builder(name).build();
        context.addStateStore(hook);
        processor = fresh;
        processor.init(asInternal(context));
    }

    void process(String topic, long offset, Record<byte[], byte[]> record, long now) {
        context.setCurrentSystemTimeMs(now);
        context.setRecordMetadata(topic, partition, offset);
        processor.process(record);
    }

    /** @return the records of the transaction, each with the name of its sink */
    List<MockProcessorContext.CapturedForward<? extends byte[], ? extends byte[]>> commit() {
        hook.flushCache();
        for (Store kind : Store.values()) {
            committed.put(kind, Rig.EVERYTHING.read(kind.of(context), Integer.MAX_VALUE));
        }
        var written = context.forwarded();
        context.resetForwards();
        return written;
    }

    /** The committed entries. A test may change them before the next start. */
    List<KeyValue<Bytes, byte[]>> entries(Store store) {
        return committed.get(store);
    }

    void close() {
        if (processor != null) {
            processor.close();
        }
    }

    /** {@link CommitHook} sets the current node, which the mock does not have. */
    @SuppressWarnings("unchecked")
    private static ProcessorContext<byte[], byte[]> asInternal(MockProcessorContext<byte[], byte[]> mock) {
        return (ProcessorContext<byte[], byte[]>) Proxy.newProxyInstance(
                RigTask.class.getClassLoader(),
                new Class<?>[] {InternalProcessorContext.class},
                (proxy, method, args) -> method.getName().endsWith("urrentNode")
                        ? null
                        : mock.getClass()
                                .getMethod(method.getName(), method.getParameterTypes())
                                .invoke(mock, args));
    }
}
