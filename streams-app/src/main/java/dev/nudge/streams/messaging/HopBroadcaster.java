package dev.nudge.streams.messaging;

import dev.nudge.cluster.Cluster;
import dev.nudge.cluster.HopKey;
import dev.nudge.streams.config.ServiceConfig;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;

/** Writes messages to the hop, outside any transaction. */
public final class HopBroadcaster {
    private final ServiceConfig config;
    private final Producer<byte[], byte[]> producer;

    public HopBroadcaster(ServiceConfig config, Producer<byte[], byte[]> producer) {
        this.config = config;
        this.producer = producer;
    }

    /**
     * Writes it to every partition.
     *
     * @return the earliest time at which a broker appended it
     */
    public long send(HopMessage message) {
        return IntStream.range(0, config.partitions()).mapToObj(partition -> send(partition, message)).toList().stream()
                .mapToLong(sent -> Cluster.await(sent).timestamp())
                .min()
                .orElseThrow();
    }

    /** Learns the time from a watermark that expires nothing. */
    public long brokerTime() {
        return Cluster.await(send(0, new HopMessage.Tick(0))).timestamp();
    }

    public Future<RecordMetadata> send(int partition, HopMessage message) {
        return producer.send(new ProducerRecord<>(
                config.deployment().hop(), partition, new HopKey(partition, 0).encode(), HopFormat.encode(message)));
    }
}
