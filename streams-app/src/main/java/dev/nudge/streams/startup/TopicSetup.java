package dev.nudge.streams.startup;

import static java.util.Objects.requireNonNull;
import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_COMPACT;
import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_DELETE;
import static org.apache.kafka.common.config.TopicConfig.DELETE_RETENTION_MS_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.RETENTION_BYTES_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.RETENTION_MS_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.SEGMENT_BYTES_CONFIG;

import dev.nudge.cluster.Cluster;
import dev.nudge.cluster.KafkaUnavailableException;
import dev.nudge.streams.config.RefusedSettingException;
import dev.nudge.streams.config.ServiceConfig;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InvalidConfigurationException;
import org.apache.kafka.common.errors.InvalidReplicationFactorException;
import org.apache.kafka.common.errors.InvalidRequestException;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.common.utils.Utils;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Creates the topics that are missing, and checks what the promises need of those that are there. */
public final class TopicSetup {
    private static final Logger LOG = LoggerFactory.getLogger(TopicSetup.class);
    private static final int ATTEMPTS = 50;
    /** Amazon's MSK Express refuses the first setting, and MSK Serverless both. A cluster's policy may refuse the others. */
    private static final List<Set<String>> LEFT_OUT_IN_TURN = List.of(
            Set.of(),
            Set.of(SEGMENT_BYTES_CONFIG),
            Set.of(SEGMENT_BYTES_CONFIG, DELETE_RETENTION_MS_CONFIG),
            Set.of(SEGMENT_BYTES_CONFIG, DELETE_RETENTION_MS_CONFIG, RETENTION_MS_CONFIG));

    private TopicSetup() {}

    public static void prepare(ServiceConfig config, Admin admin) {
        List<WantedTopic> wanted = WantedTopic.of(config);
        Set<String> existing = Cluster.await(admin.listTopics().names());
        List<WantedTopic> missing = wanted.stream()
                .filter(topic -> !existing.contains(topic.name()))
                .toList();
        // Those that are there come first, so that a start which is refused creates nothing.
        wanted.stream().filter(topic -> existing.contains(topic.name())).forEach(topic -> check(topic, admin));
        Map<String, KafkaFuture<Void>> created = admin.createTopics(missing.stream()
                        .map(topic -> topic.toCreate(config, Set.of()))
                        .toList())
                .values();
        missing.forEach(topic -> awaitCreated(topic, requireNonNull(created.get(topic.name())), 0, config, admin));
        missing.forEach(topic -> check(topic, admin));
    }

    /**
     * The replies topic is optional, since a deployment may have only the topics and ACLs of the first release.
     *
     * @return its partitions; 0 if it cannot be used
     */
    public static int prepareReplies(ServiceConfig config, Admin admin) {
        WantedTopic wanted = WantedTopic.replies(config);
        String obstacle = "it may not read and write that topic";
        try {
            if (!Cluster.await(admin.listTopics().names()).contains(wanted.name())) {
                awaitCreated(
                        wanted,
                        admin.createTopics(List.of(wanted.toCreate(config, Set.of())))
                                .all(),
                        0,
                        config,
                        admin);
            }
            TopicDescription found = requireNonNull(whenKnown(() -> admin.describeTopics(
                                    List.of(wanted.name()),
                                    new DescribeTopicsOptions().includeAuthorizedOperations(true))
                            .allTopicNames())
                    .get(wanted.name()));
            Set<AclOperation> allowed = found.authorizedOperations();
            if (allowed == null || allowed.containsAll(Set.of(AclOperation.READ, AclOperation.WRITE))) {
                return found.partitions().size();
            }
        } catch (AuthorizationException | KafkaUnavailableException | RefusedSettingException refused) {
            obstacle = String.valueOf(refused.getMessage());
        }
        LOG.warn(
                "Each instance that answers over HTTP reads all recommendations, since Nudge cannot use {}: {}",
                wanted.name(),
                obstacle);
        return 0;
    }

    private static void awaitCreated(
            WantedTopic wanted, KafkaFuture<Void> created, int refusals, ServiceConfig config, Admin admin) {
        String topic = wanted.name();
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
        } catch (InvalidConfigurationException | PolicyViolationException | InvalidRequestException e) {
            if (refusals + 1 < LEFT_OUT_IN_TURN.size()) {
                NewTopic plainer = wanted.toCreate(config, LEFT_OUT_IN_TURN.get(refusals + 1));
                awaitCreated(wanted, admin.createTopics(List.of(plainer)).all(), refusals + 1, config, admin);
                return;
            }
            throw new RefusedSettingException("Kafka refuses to create the topic " + topic + ": " + e.getMessage()
                    + "; change the setting, or create the topic in advance as in docs/security.md");
        }
    }

    private static void check(WantedTopic topic, Admin admin) {
        int partitions = whenKnown(
                        () -> admin.describeTopics(List.of(topic.name())).allTopicNames())
                .values()
                .iterator()
                .next()
                .partitions()
                .size();
        if (topic.role() != WantedTopic.Role.EVENTS && partitions != topic.partitions()) {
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
        topic.required().forEach((name, needed) -> {
            if (!value(actual, name, needed).equals(needed)) {
                throw new RefusedSettingException(
                        has(topic, actual, name) + ", and Nudge needs " + needed + "; " + remedy(topic, name, needed));
            }
        });
        if (topic.holdsState()) {
            requireNoRetention(topic, actual);
        } else if (topic.role() == WantedTopic.Role.HOP && isLimited(actual, RETENTION_BYTES_CONFIG)) {
            // The first release created it so, and must still start.
            LOG.warn(
                    "{}, so a long backlog would lose inputs and money; {}",
                    has(topic, actual, RETENTION_BYTES_CONFIG),
                    remedy(topic, RETENTION_BYTES_CONFIG, "-1"));
        }
    }

    private static void requireNoRetention(WantedTopic topic, Config actual) {
        String policy = value(actual, CLEANUP_POLICY_CONFIG, CLEANUP_POLICY_COMPACT);
        for (String limit : List.of(RETENTION_MS_CONFIG, RETENTION_BYTES_CONFIG)) {
            if (policy.contains(CLEANUP_POLICY_DELETE) && isLimited(actual, limit)) {
                throw new RefusedSettingException(has(topic, actual, CLEANUP_POLICY_CONFIG) + " and " + limit + "="
                        + value(actual, limit, "") + ", so Kafka would delete state that Nudge needs; "
                        + remedy(topic, CLEANUP_POLICY_CONFIG, CLEANUP_POLICY_COMPACT));
            }
        }
    }

    private static boolean isLimited(Config actual, String limit) {
        return !value(actual, limit, "-1").startsWith("-");
    }

    /** Some clusters do not show every setting. */
    private static String value(Config actual, String name, String ifHidden) {
        ConfigEntry entry = actual.get(name);
        return entry == null || entry.value() == null ? ifHidden : entry.value();
    }

    private static String has(WantedTopic topic, Config actual, String name) {
        return "the topic " + topic.name() + " has " + name + "=" + value(actual, name, "");
    }

    private static String remedy(WantedTopic topic, String name, String value) {
        return "change it with kafka-configs --alter --topic " + topic.name() + " --add-config " + name + "=" + value;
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
