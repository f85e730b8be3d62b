package dev.nudge.streams.messaging;

import dev.nudge.cluster.Cluster;
import dev.nudge.cluster.GroupOffsets;
import dev.nudge.streams.config.ServiceConfig;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthorizationException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Deletes the processed records of the hop, as Kafka Streams does for a repartition topic. */
public final class HopPurger {
    private static final Logger LOG = LoggerFactory.getLogger(HopPurger.class);

    private final ServiceConfig config;
    private final Admin admin;

    public HopPurger(ServiceConfig config, Admin admin) {
        this.config = config;
        this.admin = admin;
    }

    public void purge(GroupOffsets offsets) {
        String hop = config.deployment().hop();
        Map<TopicPartition, RecordsToDelete> processed = new HashMap<>();
        for (int number = 0; number < config.partitions(); number++) {
            TopicPartition partition = new TopicPartition(hop, number);
            processed.put(partition, RecordsToDelete.beforeOffset(offsets.committed(partition)));
        }
        try {
            Cluster.await(admin.deleteRecords(processed).all());
        } catch (AuthorizationException e) {
            LOG.warn("{} grows, because Nudge may not delete from it", hop);
        }
    }
}
