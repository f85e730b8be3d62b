package dev.nudge.streams.startup;

import dev.nudge.cluster.Cluster;
import dev.nudge.cluster.Deployment;
import dev.nudge.cluster.GroupOffsets;
import dev.nudge.streams.config.RefusedSettingException;
import dev.nudge.streams.store.Store;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.TopicPartition;

/** Kafka forgets the offsets of a group that has been empty for a week, but keeps its changelogs. */
public final class LostOffsetsCheck {
    private LostOffsetsCheck() {}

    /** @throws RefusedSettingException if starting would apply old records to state that already holds them */
    public static void refuse(Deployment deployment, Admin admin) {
        // Asked twice, because another instance may make its first commit in between.
        if (lacksHop(GroupOffsets.committed(admin, deployment), deployment)
                && hasState(deployment)
                && lacksHop(GroupOffsets.settled(admin, deployment), deployment)) {
            throw new RefusedSettingException("the consumer group " + deployment.name()
                    + " has stored state, but Kafka has forgotten its offsets, so old records would count twice; "
                    + "set them as in docs/operations.md, under Lost offsets");
        }
    }

    private static boolean lacksHop(Map<TopicPartition, Long> offsets, Deployment deployment) {
        return offsets.keySet().stream()
                .noneMatch(partition -> partition.topic().equals(deployment.hop()));
    }

    private static boolean hasState(Deployment deployment) {
        String ledger = Store.LEDGER.changelog(deployment.name());

        AtomicBoolean found = new AtomicBoolean();
        try (Consumer<byte[], byte[]> consumer = deployment.consumer()) {
            consumer.assign(Cluster.partitions(consumer, ledger));
            Cluster.readUntil(consumer, consumer.endOffsets(consumer.assignment()), record -> found.set(true));
        }
        return found.get();
    }
}
