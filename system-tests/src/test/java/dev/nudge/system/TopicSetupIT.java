package dev.nudge.system;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nudge.cluster.Cluster;
import dev.nudge.sandbox.Broker;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.server.policy.CreateTopicPolicy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Topics that Nudge creates on other people's clusters, and those that it finds there. */
class TopicSetupIT {
    @TempDir
    Path folder;

    @Test
    void anInputTopicOnTheClientsClockIsRefused() {
        try (Shop shop = new Shop(folder, Shop.PAYING);
                Admin admin = shop.deployment().admin()) {
            Cluster.await(admin.createTopics(List.of(new NewTopic(shop.name + ".rewards", 2, (short) 1)))
                    .all());
            shop.assertRefused("", Shop.PAYING, shop.name + ".rewards", "message.timestamp.type=LogAppendTime");
        }
    }

    @ParameterizedTest
    @CsvSource({"'', 52428800", "2097152, 2097152"})
    void theHopAndTheChangelogsGetSmallSegments(String given, String expected) {
        Map<String, String> kafka = new HashMap<>(TestCluster.settings());
        kafka.put("topic.segment.bytes", given);
        try (Shop shop = new Shop(folder, kafka, "", Shop.PAYING);
                Admin admin = shop.deployment().admin()) {
            shop.start();
            List<ConfigResource> topics = Stream.of(".hop", "-decisions-changelog", "-statistics-changelog")
                    .map(suffix -> new ConfigResource(ConfigResource.Type.TOPIC, shop.name + suffix))
                    .toList();
            assertThat(Cluster.await(admin.describeConfigs(topics).all()).values())
                    .extracting(settings -> settings.get("segment.bytes").value())
                    .containsExactly(expected, expected, expected);
        }
    }

    @Test
    void aTopicSettingThatKafkaRefusesIsNamed() {
        Map<String, String> kafka = new HashMap<>(TestCluster.settings());
        kafka.put("topic.segment.bytes", "5");
        try (Shop shop = new Shop(folder, kafka, "", Shop.PAYING)) {
            shop.assertRefused("", Shop.PAYING, shop.name + ".hop", "segment.bytes");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "-decisions-changelog, cleanup.policy=delete, cleanup.policy=delete",
        "-ledger-changelog, 'cleanup.policy=compact,delete', 'cleanup.policy=compact,delete'",
        "-statistics-changelog, cleanup.policy=delete retention.ms=-1 retention.bytes=9000000, retention.bytes=9000000",
        "-repeats-changelog, cleanup.policy=delete, retention.ms=",
        ".settings, cleanup.policy=delete, cleanup.policy=delete"
    })
    void aTopicThatWouldLoseStateIsRefused(String suffix, String settings, String named) {
        try (Shop shop = new Shop(folder, Shop.PAYING)) {
            create(shop, suffix, suffix.equals(".settings") ? 1 : 3, settings);
            shop.assertRefused("", Shop.PAYING, shop.name + suffix, named, "--add-config cleanup.policy=compact");
            assertThat(shop.nudge("run", "--http-port", 0).status()).isEqualTo(2);
        }
    }

    @Test
    void aChangelogWithTheWrongNumberOfPartitionsIsRefused() {
        try (Shop shop = new Shop(folder, Shop.PAYING)) {
            create(shop, "-ledger-changelog", 2, "cleanup.policy=compact");
            shop.assertRefused("", Shop.PAYING, shop.name + "-ledger-changelog", "has 2");
        }
    }

    @Test
    void aHopWithASizeLimitGetsAWarningAndAChangelogThatKeepsEverythingIsAccepted() {
        try (Shop shop = new Shop(folder, Shop.PAYING)) {
            create(shop, ".hop", 3, "message.timestamp.type=LogAppendTime retention.ms=-1 retention.bytes=9000000");
            create(shop, "-decisions-changelog", 3, "cleanup.policy=compact,delete retention.ms=-1");
            assertThat(shop.spawn(0).awaitReady().errors().lines().filter(line -> line.contains("WARN")))
                    .singleElement()
                    .asString()
                    .contains("--topic " + shop.name + ".hop --add-config retention.bytes=-1");
        }
    }

    @Test
    void topicsAreCreatedOnABrokerThatLimitsTheirSettingsAndTheirSize() {
        Map<String, String> serverless = Map.of(
                "create.topic.policy.class.name", ServerlessPolicy.class.getName(), "log.retention.bytes", "250000000");
        try (Broker broker = new Broker(folder.resolve("kafka"), 0, serverless);
                Shop shop = new Shop(
                        folder,
                        Map.of(
                                "bootstrap.servers",
                                broker.bootstrapServers(),
                                "schema.registry.url",
                                TestCluster.settings().get("schema.registry.url")),
                        "",
                        Shop.PAYING);
                Admin admin = shop.deployment().admin()) {
            shop.start();
            shop.teach(0);
            ConfigResource hop = new ConfigResource(ConfigResource.Type.TOPIC, shop.name + ".hop");
            assertThat(Cluster.await(admin.describeConfigs(List.of(hop)).all())
                            .get(hop)
                            .get("retention.bytes")
                            .value())
                    .isEqualTo("-1");
        }
    }

    /** Allows the settings that Amazon's guide lists for MSK Serverless. */
    public static final class ServerlessPolicy implements CreateTopicPolicy {
        private static final Set<String> ALLOWED = Set.of(
                "cleanup.policy",
                "compression.type",
                "max.message.bytes",
                "message.timestamp.type",
                "retention.bytes",
                "retention.ms");

        @Override
        public void validate(RequestMetadata topic) {
            if (!topic.topic().startsWith("__")
                    && !ALLOWED.containsAll(topic.configs().keySet())) {
                throw new PolicyViolationException("Request parameters do not satisfy the configured policy");
            }
        }

        @Override
        public void configure(Map<String, ?> settings) {}

        @Override
        public void close() {}
    }

    private static void create(Shop shop, String suffix, int partitions, String settings) {
        Map<String, String> parsed = Stream.of(settings.split(" ", -1))
                .map(setting -> setting.split("=", -1))
                .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]));
        try (Admin admin = shop.deployment().admin()) {
            Cluster.await(
                    admin.createTopics(List.of(new NewTopic(shop.name + suffix, partitions, (short) 1).configs(parsed)))
                            .all());
        }
    }
}
