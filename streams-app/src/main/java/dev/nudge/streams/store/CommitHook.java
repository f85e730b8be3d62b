package dev.nudge.streams.store;

import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.processor.api.ProcessingContext;
import org.apache.kafka.streams.processor.internals.InternalProcessorContext;
import org.apache.kafka.streams.processor.internals.ProcessorNode;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.internals.AbstractStoreBuilder;
import org.apache.kafka.streams.state.internals.CacheFlushListener;
import org.apache.kafka.streams.state.internals.CachedStateStore;

/**
 * Lets a processor gather its writes on the heap and make them just before each commit, inside the transaction.
 *
 * <p>Kafka Streams offers that moment only to its own caches, so this store, which holds nothing, implements their interface. It is
 * Nudge's one use of Streams' internals. If a later Kafka stopped calling it, no test of the pipeline would pass.
 */
public final class CommitHook implements StateStore, CachedStateStore<Void, Void> {
    private final String name;
    private Runnable flush = () -> {};
    private boolean open;

    private CommitHook(String name) {
        this.name = name;
    }

    public static StoreBuilder<StateStore> builder(String processor) {
        return new AbstractStoreBuilder<Void, Void, StateStore>(
                name(processor), Serdes.Void(), Serdes.Void(), Time.SYSTEM) {
            @Override
            public StateStore build() {
                return new CommitHook(name());
            }
        }.withLoggingDisabled();
    }

    /**
     * Call it from the processor's {@code init}.
     *
     * @return runs {@code writes} as that processor, at any time between records
     */
    public static Runnable set(ProcessingContext context, String processor, Runnable writes) {
        InternalProcessorContext<?, ?> task = (InternalProcessorContext<?, ?>) context;
        ProcessorNode<?, ?, ?, ?> node = task.currentNode();
        CommitHook hook = context.getStateStore(name(processor));
        hook.flush = () -> {
            ProcessorNode<?, ?, ?, ?> before = task.currentNode();
            task.setCurrentNode(node);
            try {
                writes.run();
            } finally {
                task.setCurrentNode(before);
            }
        };
        return hook.flush;
    }

    private static String name(String processor) {
        return processor + "-commit-hook";
    }

    @Override
    public void flushCache() {
        flush.run();
    }

    @Override
    public void clearCache() {
        flush = () -> {};
    }

    @Override
    public boolean setFlushListener(CacheFlushListener<Void, Void> listener, boolean sendOldValues) {
        return false;
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public void init(StateStoreContext context, StateStore root) {
        context.register(root, (key, value) -> {});
        open = true;
    }

    @Override
    public boolean persistent() {
        return false;
    }

    @Override
    public boolean isOpen() {
        return open;
    }

    @Override
    public void close() {
        clearCache();
        open = false;
    }
}
