package dev.nudge.streams.monitoring;

import dev.nudge.cluster.Deployment;
import dev.nudge.cluster.GroupOffsets;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.TopicPartition;

/** Measures how far the pipeline's committed work is behind its topics. */
public final class Backlog implements AutoCloseable {
    private static final Duration SILENCE = Duration.ofSeconds(4);

    public enum Topics {
        INPUTS,
        HOP
    }

    private final Deployment deployment;
    private final Admin admin;
    private final Consumer<byte[], byte[]> prober;
    /** Offsets before which a partition is known to hold nothing more for the pipeline. */
    private final Map<TopicPartition, Long> cleared = new ConcurrentHashMap<>();

    private volatile GroupOffsets latest;
    private volatile long measuredAt;
    private GroupOffsets previous;

    public Backlog(Deployment deployment, Admin admin) {
        this.deployment = deployment;
        this.admin = admin;
        this.prober = deployment
                .with(Map.of("consumer.max.poll.records", "1", "consumer.fetch.max.wait.ms", "0"))
                .consumer();
        this.latest = new GroupOffsets(Map.of(), Map.of());
        this.previous = latest;
        this.measuredAt = System.nanoTime();
    }

    public GroupOffsets measure() {
        GroupOffsets measured = GroupOffsets.measure(admin, deployment);
        previous = latest;
        latest = measured;
        measuredAt = System.nanoTime();
        return measured;
    }

    /** Whether, by the latest measurement, every record of some topics in an earlier one has been processed. */
    public synchronized boolean hasPassed(GroupOffsets earlier, Topics topics) {
        return earlier.ends().entrySet().stream()
                .filter(end -> end.getKey().topic().equals(deployment.hop()) == (topics == Topics.HOP))
                .allMatch(end ->
                        done(end.getKey()) >= end.getValue() || holdsNothingBefore(end.getKey(), end.getValue()));
    }

    private long done(TopicPartition partition) {
        return Math.max(latest.committed(partition), cleared.getOrDefault(partition, 0L));
    }

    /**
     * Commit markers, aborted records and records lost to retention look like a backlog that never shrinks. So a
     * partition that stands still is read, to see what is really there.
     */
    private boolean holdsNothingBefore(TopicPartition partition, long end) {
        if (latest.committed(partition) != previous.committed(partition)
                || previous.ends().getOrDefault(partition, 0L) < end) {
            return false;
        }
        prober.assign(List.of(partition));
        if (prober.position(partition, SILENCE) != done(partition)) {
            prober.seek(partition, done(partition));
        }
        var records = prober.poll(Duration.ofMillis(200)).records(partition);
        long next = records.isEmpty()
                ? prober.position(partition, SILENCE)
                : records.get(0).offset();
        cleared.merge(partition, next, Math::max);
        return next >= end;
    }

    /** Offsets still to be processed, by the suffix of the topic. */
    public Map<String, Long> lag() {
        Map<String, Long> lag = new TreeMap<>();
        latest.ends()
                .forEach((partition, end) -> lag.merge(
                        partition.topic().substring(deployment.name().length() + 1),
                        Math.max(0, end - done(partition)),
                        Long::sum));
        return lag;
    }

    public boolean kafkaAnswers() {
        return System.nanoTime() - measuredAt < SILENCE.toNanos();
    }

    @Override
    public synchronized void close() {
        prober.close(CloseOptions.timeout(Duration.ZERO));
    }
}
