package dev.nudge.streams.expiry;

import dev.nudge.cluster.Cluster;
import dev.nudge.cluster.Deployment;
import dev.nudge.cluster.GroupOffsets;
import dev.nudge.streams.messaging.HopMessage;
import dev.nudge.streams.store.Store;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Deletes the start of the changelogs of decisions and repeats, once every decision in it has been deleted. Compaction would keep
 * their deletions for a day, and every restore would replay them. Retention by time would lose open offers in an outage.
 */
public final class ChangelogPurger {
    private static final Logger LOG = LoggerFactory.getLogger(ChangelogPurger.class);

    private final Deployment deployment;
    private final String decisions;
    private final String repeats;
    private final Map<TopicPartition, RecordsToDelete> due = new ConcurrentHashMap<>();
    private volatile Map<TopicPartition, Long> ends = Map.of();
    private boolean refusalLogged;

    public ChangelogPurger(Deployment deployment) {
        this.deployment = deployment;
        this.decisions = Store.DECISIONS.changelog(deployment.name());
        this.repeats = Store.REPEATS.changelog(deployment.name());
    }

    /** Where a partition's changelogs ended a moment ago; null if that is not known. */
    HopMessage.@Nullable Swept ends(int partition) {
        Map<TopicPartition, Long> latest = ends;
        Long ofDecisions = latest.get(new TopicPartition(decisions, partition));
        Long ofRepeats = latest.get(new TopicPartition(repeats, partition));
        return ofDecisions == null || ofRepeats == null ? null : new HopMessage.Swept(ofDecisions, ofRepeats);
    }

    /** The message has come through the hop, so the deletions that it tells of are committed. */
    public void hear(int partition, HopMessage.Swept swept) {
        due.put(new TopicPartition(decisions, partition), RecordsToDelete.beforeOffset(swept.decisionsEnd()));
        due.put(new TopicPartition(repeats, partition), RecordsToDelete.beforeOffset(swept.repeatsEnd()));
    }

    /** Call it every few seconds, from one thread. */
    public void purge(Admin admin) {
        ends = GroupOffsets.measure(admin, deployment, List.of(decisions, repeats))
                .ends();
        Map<TopicPartition, RecordsToDelete> now = Map.copyOf(due);
        now.forEach(due::remove);
        try {
            Cluster.await(admin.deleteRecords(now).all());
        } catch (AuthorizationException | PolicyViolationException refused) {
            if (!refusalLogged) {
                LOG.warn(
                        "{} and {} keep a day of deletions, which takes disk and slows a restore. To let Nudge purge them, grant it Delete on both, and "
                                + "change each with kafka-configs --alter --add-config 'retention.ms=-1,retention.bytes=-1,cleanup.policy=[compact,delete]'",
                        decisions,
                        repeats);
            }
            refusalLogged = true;
        }
    }
}
