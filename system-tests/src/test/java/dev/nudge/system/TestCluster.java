package dev.nudge.system;

import dev.nudge.cli.process.Lifetime;
import dev.nudge.sandbox.Sandbox;
import java.nio.file.Path;
import java.util.Map;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.containers.GenericContainer;
import org.testcontainers.containers.Network;
import org.testcontainers.containers.wait.strategy.Wait;
import org.testcontainers.kafka.KafkaContainer;

/** One broker and registry for all tests: the images of docker-compose.yml where Docker runs, and else the sandbox. */
final class TestCluster {
    static final String KAFKA_IMAGE = "apache/kafka:4.2.2";
    static final String REGISTRY_IMAGE = "confluentinc/cp-schema-registry:8.3.0";

    private static Map<String, String> settings;

    private TestCluster() {}

    static synchronized Map<String, String> settings() {
        if (settings == null) {
            Lifetime untilExit = new Lifetime();
            if (!Boolean.getBoolean("nudge.sandbox")
                    && DockerClientFactory.instance().isDockerAvailable()) {
                settings = containers(untilExit);
            } else {
                Path folder = untilExit.temporaryFolder();
                settings = untilExit.open(() -> new Sandbox(folder, 0, 0)).clientSettings();
            }
        }
        return settings;
    }

    private static Map<String, String> containers(Lifetime lifetime) {
        Network network = lifetime.open(Network::newNetwork);
        KafkaContainer kafka = lifetime.open(() -> new KafkaContainer(KAFKA_IMAGE)
                .withNetwork(network)
                .withListener("kafka:29092")
                .withEnv("KAFKA_AUTO_CREATE_TOPICS_ENABLE", "false"));
        kafka.start();
        GenericContainer<?> registry = lifetime.open(() -> new GenericContainer<>(REGISTRY_IMAGE));
        registry.withNetwork(network)
                .withExposedPorts(8081)
                .withEnv("SCHEMA_REGISTRY_HOST_NAME", "schema-registry")
                .withEnv("SCHEMA_REGISTRY_LISTENERS", "http://0.0.0.0:8081")
                .withEnv("SCHEMA_REGISTRY_KAFKASTORE_BOOTSTRAP_SERVERS", "kafka:29092")
                .waitingFor(Wait.forHttp("/subjects"))
                .start();
        return Map.of(
                "bootstrap.servers",
                kafka.getBootstrapServers(),
                "schema.registry.url",
                "http://" + registry.getHost() + ":" + registry.getMappedPort(8081));
    }
}
