package dev.nudge.cluster;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.utils.Utils;

/** The few questions that every command asks of Kafka, with failures worded for a user. */
public final class Cluster {
    private static final int REACH_TIMEOUT_MS = 8_000;
    private static final int CONNECT_TIMEOUT_MS = 3_000;
    private static final Duration STALL_TIMEOUT = Duration.ofSeconds(60);

    private Cluster() {}

    /** Waits for a broker that is slow. Fails if nothing listens, where a client would go on trying in silence. */
    public static void requireReachable(Deployment deployment) {
        Patience.run(deployment, () -> greet(deployment));
    }

    private static void greet(Deployment deployment) {
        Admin admin = deployment.admin();
        try {
            await(admin.describeCluster(new DescribeClusterOptions().timeoutMs(REACH_TIMEOUT_MS))
                    .clusterId());
        } catch (TimeoutException e) {
            if (listens(deployment)) {
                throw new TimeoutException(
                        "it takes connections and does not answer, so it is busy or kafka.security.protocol is wrong");
            }
            throw new KafkaUnavailableException(
                    "cannot reach Kafka at " + deployment.bootstrapServers()
                            + "; start it (nudge sandbox gives you one), or check kafka.bootstrap.servers and kafka.security.protocol");
        } catch (AuthenticationException e) {
            throw new KafkaUnavailableException("cannot sign in to Kafka at " + deployment.bootstrapServers() + " ("
                    + e.getMessage() + "); check the sasl and ssl settings under kafka");
        } finally {
            admin.close(Duration.ZERO);
        }
    }

    /** Whether any of the bootstrap servers takes a connection. */
    public static boolean listens(Deployment deployment) {
        return Stream.of(deployment.bootstrapServers().split(",", -1)).anyMatch(Cluster::listens);
    }

    private static boolean listens(String server) {
        try (Socket socket = new Socket()) {
            socket.connect(
                    new InetSocketAddress(Utils.getHost(server.strip()), Utils.getPort(server.strip())),
                    CONNECT_TIMEOUT_MS);
            return true;
        } catch (IOException | IllegalArgumentException e) {
            return false;
        }
    }

    /** Waits for a client's answer, and throws its failure as it is. */
    public static <T> T await(Future<T> answer) {
        try {
            return answer.get();
        } catch (InterruptedException e) {
            throw new InterruptException(e);
        } catch (ExecutionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : new KafkaException(e.getCause());
        }
    }

    /** The partitions of a topic that must exist. */
    public static List<TopicPartition> partitions(Consumer<?, ?> consumer, String topic) {
        List<TopicPartition> partitions = new ArrayList<>();
        for (int i = consumer.partitionsFor(topic).size() - 1; i >= 0; i--) {
            partitions.add(0, new TopicPartition(topic, i));
        }
        if (partitions.isEmpty()) {
            throw new KafkaUnavailableException(
                    "the topic " + topic + " does not exist; start the service with nudge run, which creates it");
        }
        return partitions;
    }

    /** Reads the consumer's partitions from where it stands up to the given offsets, and leaves it there. */
    public static void readUntil(
            Consumer<byte[], byte[]> consumer,
            Map<TopicPartition, Long> ends,
            java.util.function.Consumer<ConsumerRecord<byte[], byte[]>> action) {
        long left = Long.MAX_VALUE;
        long progressAt = System.nanoTime();
        while (true) {
            long before = left;
            left = 0;
            for (var end : ends.entrySet()) {
                long behind = Math.max(0, end.getValue() - consumer.position(end.getKey()));
                left += behind;
                if (behind == 0) {
                    consumer.pause(List.of(end.getKey()));
                }
            }
            if (left == 0) {
                // The last poll may have gone past the end.
                ends.forEach(consumer::seek);
                consumer.resume(ends.keySet());
                return;
            }
            if (left < before) {
                progressAt = System.nanoTime();
            } else if (System.nanoTime() - progressAt > STALL_TIMEOUT.toNanos()) {
                throw new KafkaUnavailableException("Kafka has sent nothing for a minute from " + ends.keySet()
                        + "; a broker may be down, or a transaction may be stuck open");
            }
            var records = consumer.poll(Duration.ofMillis(100));
            ends.forEach((partition, end) -> records.records(partition).stream()
                    .filter(record -> record.offset() < end)
                    .forEach(action));
        }
    }

    /** The first offset of each partition at or after a time, or else its end. */
    public static Map<TopicPartition, Long> offsetsAt(Consumer<?, ?> consumer, long time) {
        Map<TopicPartition, Long> offsets = new HashMap<>(consumer.endOffsets(consumer.assignment()));
        Map<TopicPartition, Long> times = new HashMap<>(offsets);
        times.replaceAll((partition, end) -> Math.max(0, time));
        consumer.offsetsForTimes(times).forEach((partition, first) -> {
            if (first != null) {
                offsets.merge(partition, first.offset(), Math::min);
            }
        });
        return offsets;
    }
}
