package dev.nudge.streams.startup;

import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_COMPACT;
import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_DELETE;
import static org.apache.kafka.common.config.TopicConfig.MESSAGE_TIMESTAMP_TYPE_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.RETENTION_MS_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.SEGMENT_BYTES_CONFIG;

import dev.nudge.cluster.Cluster;
import dev.nudge.cluster.Deployment;
import dev.nudge.cluster.KafkaUnavailableException;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.config.RefusedSettingException;
import dev.nudge.streams.config.ServiceConfig;
import dev.nudge.streams.config.StreamsSettings;
import dev.nudge.streams.settings.SettingsLog;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InvalidConfigurationException;
import org.apache.kafka.common.errors.InvalidReplicationFactorException;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.common.utils.Utils;

/** Creates the topics that are missing, and checks what the promises need of those that are there. */
public final class TopicSetup {
    private static final String LOG_APPEND_TIME = "LogAppendTime";
    private static final int ATTEMPTS = 50;

    /**
     * @param required settings that a topic made in advance must have too
     * @param exactPartitions whether it must also have this number of partitions
     */
    private record Wanted(String name, int partitions, boolean exactPartitions, Map<String, String> required) {}

    private TopicSetup() {}

    public static void prepare(ServiceConfig config, Admin admin) {
        List<Wanted> wanted = wanted(config);
        Set<String> existing = Cluster.await(admin.listTopics().names());
        List<NewTopic> missing = wanted.stream()
                .filter(topic -> !existing.contains(topic.name()))
                .map(topic -> new NewTopic(topic.name(), topic.partitions(), (short) config.replicas())
                        .configs(settingsAtCreation(topic, config)))
                .toList();
        admin.createTopics(missing).values().forEach(TopicSetup::awaitCreated);
        wanted.forEach(topic -> check(topic, admin));
    }

    private static List<Wanted> wanted(ServiceConfig config) {
        Deployment deployment = config.deployment();
        int partitions = config.partitions();
        // Compaction would drop events: a PAYABLE has the key of its OFFERED.
        Map<String, String> output = Map.of(CLEANUP_POLICY_CONFIG, CLEANUP_POLICY_DELETE);
        Map<String, String> input = with(output, MESSAGE_TIMESTAMP_TYPE_CONFIG, LOG_APPEND_TIME);
        return List.of(
                // The ticker deletes what has been processed, and nothing else may.
                new Wanted(deployment.hop(), partitions, true, with(input, RETENTION_MS_CONFIG, "-1")),
                new Wanted(
                        SettingsLog.topic(deployment), 1, true, Map.of(CLEANUP_POLICY_CONFIG, CLEANUP_POLICY_COMPACT)),
                new Wanted(deployment.topic(Topic.CONTEXTS), partitions, false, input),
                new Wanted(deployment.topic(Topic.REWARDS), partitions, false, input),
                new Wanted(deployment.topic(Topic.RECOMMENDATIONS), partitions, false, output),
                new Wanted(deployment.topic(Topic.COMPENSATIONS), partitions, false, output),
                new Wanted(deployment.topic(Topic.OUTCOMES), partitions, false, output),
                new Wanted(deployment.deadLetters(), 1, false, output));
    }

    private static Map<String, String> settingsAtCreation(Wanted topic, ServiceConfig config) {
        return topic.name().equals(config.deployment().hop())
                ? with(topic.required(), SEGMENT_BYTES_CONFIG, StreamsSettings.segmentBytes(config))
                : topic.required();
    }

    private static Map<String, String> with(Map<String, String> settings, String name, String value) {
        Map<String, String> more = new TreeMap<>(settings);
        more.put(name, value);
        return more;
    }

    private static void awaitCreated(String topic, KafkaFuture<Void> created) {
        try {
            Cluster.await(created);
        } catch (TopicExistsException anotherInstanceWasFirst) {
            // It is checked like any topic that was there before.
        } catch (InvalidReplicationFactorException e) {
            throw new RefusedSettingException(
                    "topics.replicas is more than Kafka has brokers; lower it. " + e.getMessage());
        } catch (AuthorizationException e) {
            throw new KafkaUnavailableException("Kafka does not allow Nudge to create or see the topic " + topic
                    + "; create it in advance, and grant the ACLs in docs/security.md");
        } catch (InvalidConfigurationException | PolicyViolationException e) {
            throw new RefusedSettingException("Kafka refuses to create the topic " + topic + ": " + e.getMessage()
                    + "; change the setting, or create the topic in advance as in docs/security.md");
        }
    }

    private static void check(Wanted topic, Admin admin) {
        int partitions = whenKnown(
                        () -> admin.describeTopics(List.of(topic.name())).allTopicNames())
                .values()
                .iterator()
                .next()
                .partitions()
                .size();
        if (topic.exactPartitions() && partitions != topic.partitions()) {
            throw new RefusedSettingException(
                    topic.name().endsWith(".settings")
                            ? topic.name() + " must have 1 partition; create it again"
                            : "topics.partitions is " + topic.partitions() + ", but " + topic.name() + " has "
                                    + partitions
                                    + ", and stored state is tied to that; set it to " + partitions
                                    + ", or start a new deployment under another name");
        }
        ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic.name());
        Config actual = whenKnown(() -> admin.describeConfigs(List.of(resource)).all())
                .values()
                .iterator()
                .next();
        topic.required().forEach((name, value) -> {
            ConfigEntry entry = actual.get(name);
            if (entry != null && !value.equals(entry.value())) {
                throw new RefusedSettingException("the topic " + topic.name() + " has " + name + "=" + entry.value()
                        + ", and Nudge needs " + value + "; change it with kafka-configs --alter --topic "
                        + topic.name()
                        + " --add-config " + name + "=" + value);
            }
        });
    }

    /** A broker learns of a new topic a moment after the controller has made it. */
    private static <T> T whenKnown(Supplier<KafkaFuture<T>> question) {
        for (int attempt = 1; ; attempt++) {
            try {
                return Cluster.await(question.get());
            } catch (UnknownTopicOrPartitionException notYet) {
                if (attempt == ATTEMPTS) {
                    throw notYet;
                }
                Utils.sleep(100);
            }
        }
    }
}
