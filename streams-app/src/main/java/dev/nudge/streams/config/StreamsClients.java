package dev.nudge.streams.config;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.errors.ProducerFencedException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.KafkaClientSupplier;

/**
 * Makes the clients of Kafka Streams, and keeps track of their open transactions.
 *
 * <p>They get transactional ids that an ACL can tell from another deployment's. Streams uses
 * {@code <name>-<process>-<thread>}, and the prefix for "shop" would cover "shop-eu". No name holds a colon.
 *
 * <p>A producer that has aborted a transaction acts as if fenced. Streams then rewinds all tasks of the thread and makes a
 * new producer. Otherwise it can lose outputs: on finding a corrupt task during a rebalance, Streams 4.4.0 aborts the
 * transaction that the thread's tasks share, and later commits the state and offsets of the healthy ones.
 */
public final class StreamsClients implements KafkaClientSupplier {
    private final String name;
    private final Map<Producer<?, ?>, Transaction> open = new ConcurrentHashMap<>();

    private record Transaction(long timesOutAtNanos) {}

    public StreamsClients(String name) {
        this.name = name;
    }

    /** Tells when every transaction that is open now has been committed, has been aborted or has timed out. */
    public BooleanSupplier whenTransactionsEnd() {
        List<Transaction> awaited = List.copyOf(open.values());
        return () -> awaited.stream()
                .allMatch(each -> !open.containsValue(each) || System.nanoTime() - each.timesOutAtNanos() > 0);
    }

    @Override
    public Producer<byte[], byte[]> getProducer(Map<String, Object> settings) {
        Map<String, Object> renamed = new HashMap<>(settings);
        renamed.computeIfPresent(
                ProducerConfig.TRANSACTIONAL_ID_CONFIG,
                (key, id) -> name + "-txn:" + id.toString().substring(name.length() + 1));
        long timeoutMillis = Long.parseLong(String.valueOf(settings.get(ProducerConfig.TRANSACTION_TIMEOUT_CONFIG))
                .strip());
        return new KafkaProducer<>(renamed, new ByteArraySerializer(), new ByteArraySerializer()) {
            private boolean aborted;

            @Override
            public void beginTransaction() {
                if (aborted) {
                    throw new ProducerFencedException(
                            "a transaction was aborted, so all tasks of its thread start again");
                }
                open.put(this, new Transaction(System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(timeoutMillis)));
                super.beginTransaction();
            }

            @Override
            public void commitTransaction() {
                super.commitTransaction();
                open.remove(this);
            }

            @Override
            public void abortTransaction() {
                aborted = true;
                open.remove(this);
                super.abortTransaction();
            }

            @Override
            public void close(Duration timeout) {
                open.remove(this);
                super.close(timeout);
            }
        };
    }

    @Override
    public Admin getAdmin(Map<String, Object> settings) {
        return Admin.create(settings);
    }

    @Override
    public Consumer<byte[], byte[]> getConsumer(Map<String, Object> settings) {
        return new KafkaConsumer<>(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    }

    @Override
    public Consumer<byte[], byte[]> getRestoreConsumer(Map<String, Object> settings) {
        return getConsumer(settings);
    }

    @Override
    public Consumer<byte[], byte[]> getGlobalConsumer(Map<String, Object> settings) {
        return getConsumer(settings);
    }
}
