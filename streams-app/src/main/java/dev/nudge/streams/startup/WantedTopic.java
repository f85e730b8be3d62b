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

    enum Role {
        EVENTS,
        HOP,
        /** It holds the only copy of some state. */
        STATE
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
            wanted.add(
                    new WantedTopic(store.changelog(deployment.name()), Role.STATE, partitions, Map.of(), ofChangelog));
        }
        return wanted;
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
        } else if (role == Role.STATE) {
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
