package dev.nudge.streams.startup;

import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_COMPACT;
import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_DELETE;
import static org.apache.kafka.common.config.TopicConfig.DELETE_RETENTION_MS_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.MESSAGE_TIMESTAMP_TYPE_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.RETENTION_BYTES_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.RETENTION_MS_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.SEGMENT_BYTES_CONFIG;

import dev.nudge.cluster.Deployment;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.config.ServiceConfig;
import dev.nudge.streams.settings.SettingsLog;
import dev.nudge.streams.store.Store;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.streams.StreamsConfig;

/**
 * A topic that a deployment needs.
 *
 * @param required settings that it is created with, and that a topic made in advance must have too
 * @param preferred settings that only save disk or time; they are left out if the cluster refuses them
 */
record WantedTopic(
        String name, Role role, int partitions, Map<String, String> required, Map<String, String> preferred) {
    /** A broker neither compacts nor frees a partition's newest segment. This is the least that Confluent Cloud accepts. */
    private static final String SEGMENT_BYTES = String.valueOf(50 << 20);

    private static final int MIN_REPLY_PARTITIONS = 8;

    enum Role {
        EVENTS,
        HOP,
        /** It holds the only copy of some state. */
        STATE,
        /** State that Nudge purges from its start once it is no longer needed. */
        PURGED_STATE
    }

    static List<WantedTopic> of(ServiceConfig config) {
        Deployment deployment = config.deployment();
        int partitions = config.partitions();
        // Compaction would drop events: a PAYABLE has the key of its OFFERED.
        Map<String, String> output = Map.of(CLEANUP_POLICY_CONFIG, CLEANUP_POLICY_DELETE);
        Map<String, String> input =
                Map.of(CLEANUP_POLICY_CONFIG, CLEANUP_POLICY_DELETE, MESSAGE_TIMESTAMP_TYPE_CONFIG, "LogAppendTime");
        // Nudge deletes what it has processed from the hop, and nothing else may.
        Map<String, String> hop = new TreeMap<>(input);
        hop.put(RETENTION_MS_CONFIG, "-1");
        Map<String, String> ofChangelog = Map.of(
                SEGMENT_BYTES_CONFIG,
                SEGMENT_BYTES,
                DELETE_RETENTION_MS_CONFIG,
                String.valueOf(Store.DELETIONS_KEPT.toMillis()));

        List<WantedTopic> wanted = new ArrayList<>();
        wanted.add(new WantedTopic(
                deployment.hop(), Role.HOP, partitions, hop, Map.of(SEGMENT_BYTES_CONFIG, SEGMENT_BYTES)));
        wanted.add(new WantedTopic(SettingsLog.topic(deployment), Role.STATE, 1, Map.of(), Map.of()));
        for (Topic<?> topic : Topic.ALL) {
            boolean isInput = topic.equals(Topic.CONTEXTS) || topic.equals(Topic.REWARDS);
            wanted.add(new WantedTopic(
                    deployment.topic(topic), Role.EVENTS, partitions, isInput ? input : output, Map.of()));
        }
        wanted.add(new WantedTopic(deployment.deadLetters(), Role.EVENTS, 1, output, Map.of()));
        for (Store store : Store.values()) {
            Role role = store == Store.DECISIONS || store == Store.REPEATS ? Role.PURGED_STATE : Role.STATE;
            wanted.add(new WantedTopic(store.changelog(deployment.name()), role, partitions, Map.of(), ofChangelog));
        }
        return wanted;
    }

    /** It has a partition for each instance that there is likely to be, and nothing in it is needed for long. */
    static WantedTopic replies(ServiceConfig config) {
        return new WantedTopic(
                config.deployment().replies(),
                Role.EVENTS,
                Math.max(config.partitions(), MIN_REPLY_PARTITIONS),
                Map.of(CLEANUP_POLICY_CONFIG, CLEANUP_POLICY_DELETE),
                Map.of(
                        SEGMENT_BYTES_CONFIG,
                        SEGMENT_BYTES,
                        RETENTION_MS_CONFIG,
                        String.valueOf(Duration.ofMinutes(10).toMillis())));
    }

    boolean holdsState() {
        return role == Role.STATE || role == Role.PURGED_STATE;
    }

    /** @param leftOut preferred settings that the cluster may not allow */
    NewTopic toCreate(ServiceConfig config, Set<String> leftOut) {
        Map<String, String> kafka = config.deployment().kafka();
        boolean changelog = name.endsWith("-changelog");
        Map<String, String> settings = new HashMap<>(preferred);
        settings.keySet().removeAll(leftOut);
        // As Kafka Streams would, a changelog takes all of the user's topic settings. The hop takes the segment size.
        kafka.forEach((key, value) -> {
            String setting = key.replaceFirst("^topic\\.", "");
            if (!setting.equals(key) && (changelog || preferred.containsKey(setting))) {
                settings.put(setting, value);
            }
        });
        settings.putAll(required);
        if (role == Role.HOP) {
            settings.put(RETENTION_BYTES_CONFIG, "-1");
        } else if (role == Role.PURGED_STATE && !leftOut.contains(RETENTION_MS_CONFIG)) {
            // Kafka purges only a topic whose policy includes delete, and with no limits that policy deletes nothing by
            // itself.
            settings.putAll(Map.of(
                    CLEANUP_POLICY_CONFIG,
                    CLEANUP_POLICY_COMPACT + "," + CLEANUP_POLICY_DELETE,
                    RETENTION_MS_CONFIG,
                    "-1",
                    RETENTION_BYTES_CONFIG,
                    "-1"));
        } else if (holdsState()) {
            settings.put(CLEANUP_POLICY_CONFIG, CLEANUP_POLICY_COMPACT);
        }
        String replicas = changelog ? kafka.get(StreamsConfig.REPLICATION_FACTOR_CONFIG) : null;
        return new NewTopic(
                        name,
                        partitions,
                        replicas == null ? (short) config.replicas() : Short.parseShort(replicas.strip()))
                .configs(settings);
    }
}
