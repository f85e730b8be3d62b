package dev.nudge.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.nudge.cluster.Cluster;
import dev.nudge.sandbox.Ports;
import dev.nudge.sandbox.Registry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** Two instances with every feature on, through a kill, on a Kafka 3.9 broker. */
class OlderBrokerIT {
    private static final String CAMPAIGN = """
            c:
              features: {x: {min: 0, max: 1}}
              arms: {a: {min: 0, max: 1}}
              reward: {window: 20s}
              policy: {shards: 2}
              control: {share: 0.1, arm: {a: 0.5}}
              compensation: {maxOffer: 1, budget: %d, perAgent: 2}
            """;

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    Path folder;

    @Test
    void everyPromiseHolds() throws IOException {
        int kafka = Ports.free();
        try (Child broker = startBroker(kafka);
                Registry registry = new Registry(folder.resolve("schemas.json"), 0);
                Shop shop = new Shop(
                        folder,
                        Map.of("bootstrap.servers", "127.0.0.1:" + kafka, "schema.registry.url", registry.url()),
                        "",
                        CAMPAIGN.formatted(50))) {
            await().atMost(Child.PATIENCE).until(() -> !broker.isAlive() || Cluster.listens(shop.deployment()));
            assertThat(broker.isAlive()).as(broker.errors()).isTrue();
            Child victim = shop.spawn(Ports.free());
            Api api = new Api(shop.start().url());
            api.awaitOwners(2);
            CompletableFuture<Ran> traffic = CompletableFuture.supplyAsync(() -> shop.nudge(
                    "simulate", "--rounds", 2000, "--duplicate", 0.1, "--decline", 0.1, "--http", api.url()));
            api.awaitTotals("c", totals -> totals.get("decisions").asLong() > 300);
            shop.nudge("pause", "--campaign", "c").succeeded();
            victim.close();
            api.awaitOwners(1);
            shop.nudge("resume", "--campaign", "c").succeeded();
            shop.configure("", CAMPAIGN.formatted(60));
            shop.nudge("apply").succeeded();
            traffic.join().succeeded();

            api.awaitTotals("c", totals -> totals.get("open").asLong() == 0);
            JsonNode audit = shop.cleanAudit();
            assertThat(audit.get("decisions").asLong()).isEqualTo(2000);
            assertThat(audit.get("payableMicros").asLong()).isPositive();
            assertThat(api.learnedRewards("c")).isEqualTo(audit.get("learned").asLong());
        }
    }

    private Child startBroker(int port) throws IOException {
        Path classPath = folder.resolve("classpath");
        Ran resolved = Child.run(
                folder,
                Map.of("MAVEN_OPTS", "-XX:TieredStopAtLevel=1"),
                Child.tool("mvn"),
                "-B",
                "-q",
                "-f",
                Child.ROOT.resolve("system-tests/src/test/resources/older-broker.xml"),
                "org.apache.maven.plugins:maven-dependency-plugin:3.11.0:build-classpath",
                "-Dmdep.outputFile=" + classPath);
        Child.needs(resolved.status() == 0, "Maven cannot fetch the older broker: " + resolved.out());
        int controller = Ports.free();
        Path settings = Files.writeString(folder.resolve("server.properties"), """
                process.roles=broker,controller
                node.id=1
                controller.quorum.voters=1@127.0.0.1:%1$d
                controller.listener.names=CONTROLLER
                listeners=PLAINTEXT://127.0.0.1:%2$d,CONTROLLER://127.0.0.1:%1$d
                advertised.listeners=PLAINTEXT://127.0.0.1:%2$d
                log.dirs=kafka
                auto.create.topics.enable=false
                group.initial.rebalance.delay.ms=0
                log.cleaner.enable=false
                offsets.topic.num.partitions=1
                offsets.topic.replication.factor=1
                transaction.state.log.num.partitions=1
                transaction.state.log.replication.factor=1
                transaction.state.log.min.isr=1
                transaction.abort.timed.out.transaction.cleanup.interval.ms=1000
                """.formatted(controller, port));
        String jars = Files.readString(classPath).strip();
        Child.java(
                        folder,
                        Map.of(),
                        jars,
                        Child.QUICK_START,
                        "kafka.tools.StorageTool",
                        "format",
                        "--cluster-id",
                        "b2xkZXItYnJva2VyLTAwMQ",
                        "--config",
                        settings)
                .awaitExit()
                .succeeded();
        return Child.java(folder, Map.of(), jars, Child.QUICK_START, "kafka.Kafka", settings);
    }
}
