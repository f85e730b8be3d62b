package dev.nudge.cluster;

import dev.nudge.schemas.Topic;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.ListConsumerGroupOffsetsOptions;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.TopicPartition;

/**
 * How far a deployment's consumer group has come.
 *
 * @param ends high watermarks, so they include records whose transaction is still open
 */
public record GroupOffsets(Map<TopicPartition, Long> ends, Map<TopicPartition, Long> committed) {
    private static final int TIMEOUT_MS = 4_000;

    /** Asks for the partitions each time, because an operator may add some. */
    public static GroupOffsets measure(Admin admin, Deployment deployment, Collection<String> topics) {
        Map<TopicPartition, OffsetSpec> wanted = new HashMap<>();
        Cluster.await(admin.describeTopics(topics, new DescribeTopicsOptions().timeoutMs(TIMEOUT_MS))
                        .allTopicNames())
                .forEach((topic, description) -> description
                        .partitions()
                        .forEach(info -> wanted.put(new TopicPartition(topic, info.partition()), OffsetSpec.latest())));
        Map<TopicPartition, Long> ends = new HashMap<>();
        Cluster.await(admin.listOffsets(wanted, new ListOffsetsOptions().timeoutMs(TIMEOUT_MS))
                        .all())
                .forEach((partition, info) -> ends.put(partition, info.offset()));
        return new GroupOffsets(ends, committed(admin, deployment));
    }

    public static Map<TopicPartition, Long> committed(Admin admin, Deployment deployment) {
        return committed(admin, deployment, new ListConsumerGroupOffsetsOptions().timeoutMs(TIMEOUT_MS));
    }

    /** The committed offsets, once every transaction that holds some has ended. */
    public static Map<TopicPartition, Long> settled(Admin admin, Deployment deployment) {
        return committed(admin, deployment, new ListConsumerGroupOffsetsOptions().requireStable(true));
    }

    private static Map<TopicPartition, Long> committed(
            Admin admin, Deployment deployment, ListConsumerGroupOffsetsOptions options) {
        Map<TopicPartition, Long> committed = new HashMap<>();
        Cluster.await(admin.listConsumerGroupOffsets(deployment.name(), options).partitionsToOffsetAndMetadata())
                .forEach((partition, offset) -> committed.put(partition, offset == null ? 0 : offset.offset()));
        return committed;
    }

    /** The two inputs and the hop. */
    public static GroupOffsets measure(Admin admin, Deployment deployment) {
        return measure(
                admin,
                deployment,
                List.of(deployment.topic(Topic.CONTEXTS), deployment.topic(Topic.REWARDS), deployment.hop()));
    }

    public long committed(TopicPartition partition) {
        return committed.getOrDefault(partition, 0L);
    }

    /** Offsets still to be committed. Commit markers count, so an idle pipeline may show a few. */
    public long lag() {
        return ends.entrySet().stream()
                .mapToLong(end -> Math.max(0, end.getValue() - committed(end.getKey())))
                .sum();
    }
}
