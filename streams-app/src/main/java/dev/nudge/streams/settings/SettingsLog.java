package dev.nudge.streams.settings;

import dev.nudge.cluster.Cluster;
import dev.nudge.cluster.Deployment;
import java.time.Duration;
import java.util.List;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;

/** Reads the settings topic into a {@link SettingsState}. It is thread-safe. */
public final class SettingsLog implements AutoCloseable {
    private final Consumer<byte[], byte[]> consumer;
    private final SettingsState state = new SettingsState();

    public SettingsLog(Deployment deployment) {
        this.consumer = deployment.consumer();
        consumer.assign(List.of(new TopicPartition(topic(deployment), 0)));
    }

    public static String topic(Deployment deployment) {
        return deployment.name() + ".settings";
    }

    /** What the topic says now. For a deployment that has never run, that is nothing. It writes and creates nothing. */
    public static SettingsState read(Deployment deployment) {
        try (SettingsLog log = new SettingsLog(deployment)) {
            if (!log.consumer.partitionsFor(topic(deployment)).isEmpty()) {
                log.catchUp();
            }
            return log.state;
        }
    }

    public SettingsState state() {
        return state;
    }

    /** Reads all that has been written by now. */
    public synchronized void catchUp() {
        Cluster.readUntil(consumer, consumer.endOffsets(consumer.assignment()), this::add);
    }

    /** Takes in what has arrived, without waiting. */
    synchronized void poll() {
        consumer.poll(Duration.ZERO).forEach(this::add);
    }

    private void add(ConsumerRecord<byte[], byte[]> record) {
        state.add(SettingsEntry.decode(record.value()), record.offset(), record.timestamp());
    }

    @Override
    public void close() {
        consumer.wakeup();
        synchronized (this) {
            consumer.close(CloseOptions.timeout(Duration.ZERO));
        }
    }
}
