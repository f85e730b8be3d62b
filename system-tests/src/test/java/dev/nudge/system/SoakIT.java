package dev.nudge.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.nudge.cluster.Cluster;
import dev.nudge.events.Reward;
import dev.nudge.sandbox.Ports;
import dev.nudge.schemas.Topic;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.utils.Utils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** Long runs of a real process with a 512 MiB heap. They print their figures, and assert only what is no matter of speed. */
@Tag("soak")
class SoakIT {
    private static final String CAMPAIGN = """
            c:
              features: {x: {min: 0, max: 1}}
              arms: {a: {min: 0, max: 1}}
              reward: {window: %s}
            """;

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    Path folder;

    private final int port = Ports.free();
    private final Api api = new Api("http://127.0.0.1:" + port);

    @Test
    void twentyMinutesWithAShortWindow() throws IOException {
        int rate = Integer.getInteger("nudge.rate", 1000);
        // Segments of the shipped size would take longer than this test to fill, and only full ones are freed.
        Map<String, String> kafka = new HashMap<>(TestCluster.settings());
        kafka.put("topic.segment.bytes", String.valueOf(4 << 20));
        try (Shop shop = new Shop(folder, kafka, "topics: {partitions: 6}", CAMPAIGN.formatted("10s"))) {
            Child service = start(shop, null);
            for (int minute = 2; minute <= 20; minute += 2) {
                JsonNode run = shop.nudge(
                                "simulate",
                                "--rate",
                                rate,
                                "--rounds",
                                120 * rate,
                                "--decline",
                                0.05,
                                "--silent",
                                0.1,
                                "--reward-delay",
                                "exponential:500ms",
                                "--seed",
                                minute,
                                "--json")
                        .succeeded()
                        .json();
                System.out.printf(
                        "minute %2d: p50 %.0f ms, p99 %.0f ms, %s%n",
                        minute,
                        run.at("/latencyMs/p50").asDouble(),
                        run.at("/latencyMs/p99").asDouble(),
                        footprint(shop, service));
                if (minute == 2 || minute == 20) {
                    assertThat(service.stop().err()).doesNotContain("WARN", "ERROR");
                    Utils.delete(shop.stateOf(port).toFile());
                    long start = System.nanoTime();
                    service = start(shop, null);
                    System.out.printf(
                            "ready after %.1f s with no state folder:%n%s",
                            (System.nanoTime() - start) / 1e9, service.errors());
                }
            }
            api.awaitTotals("c", totals -> totals.get("open").asLong() == 0);
            assertThat(shop.cleanAudit().get("decisions").asLong()).isEqualTo(20L * 60 * rate);
        }
    }

    @Test
    void aMillionDecisionsExpireAtOnce() {
        int million = 1_000_000;
        try (Shop shop = new Shop(
                        folder, TestCluster.settings(), "topics: {partitions: 6}", CAMPAIGN.formatted("100s"));
                Producer<byte[], byte[]> stalling = shop.deployment()
                        .producer(Map.of(
                                "transactional.id", shop.name + "-stalling", "transaction.timeout.ms", 600_000))) {
            Child service = start(shop, "INFO");
            // An open transaction holds the watermark back, so that ending it releases them all together.
            stalling.initTransactions();
            stalling.beginTransaction();
            Cluster.await(stalling.send(
                    shop.events().record(Topic.REWARDS, new Reward("never committed", true, null, null))));
            shop.nudge("simulate", "--rounds", million, "--agents", 20_000, "--silent", 1)
                    .succeeded();
            Shop.awaitTime(Instant.now().plusSeconds(100));
            assertThat(api.awaitTotals("c", totals -> true).get("open").asLong())
                    .isEqualTo(million);
            System.out.println("a million open: " + footprint(shop, service));
            int logged = service.errors().length();

            long start = System.nanoTime();
            stalling.abortTransaction();
            api.awaitTotals("c", totals -> totals.get("expired").asLong() == million);
            System.out.printf(
                    "all expired in %.0f s: %s%n", (System.nanoTime() - start) / 1e9, footprint(shop, service));
            assertThat(service.errors()).containsIgnoringCase("rebalanc");
            assertThat(service.errors().substring(logged))
                    .doesNotContainIgnoringCase("rebalanc", "fenced", "timeout", "corrupt");
            assertThat(shop.cleanAudit().get("outcomes").asLong()).isEqualTo(million);
        }
    }

    private Child start(Shop shop, String logLevel) {
        Map<String, String> environment = new HashMap<>(Map.of(
                "JAVA_OPTS",
                "-Xms512m -Xmx512m",
                "JAVA_HOME",
                System.getProperty("java.home"),
                "NUDGE_CLASSPATH",
                System.getProperty("java.class.path")));
        environment.computeIfAbsent("NUDGE_LOG", name -> logLevel);
        return shop.own(new Child(
                        folder,
                        environment,
                        List.of(
                                Child.ROOT.resolve("cli/src/dist/bin/nudge"),
                                "run",
                                "--config",
                                shop.file,
                                "--http-port",
                                port,
                                "--state-dir",
                                shop.stateOf(port))))
                .awaitReady();
    }

    private String footprint(Shop shop, Child service) {
        Child.run(folder, Map.of(), Path.of(System.getProperty("java.home"), "bin", "jcmd"), service.pid(), "GC.run")
                .succeeded();
        double heap = api.call("/metrics", null)
                .body()
                .lines()
                .filter(line -> line.startsWith("jvm_memory_used_bytes{area=\"heap\""))
                .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
                .sum();
        String resident = Child.run(folder, Map.of(), "ps", "-o", "rss=", "-p", service.pid())
                .out()
                .strip();
        String disk = Child.run(folder, Map.of(), "du", "-sk", shop.stateOf(port))
                .out()
                .replaceAll("(?s)\\s.*", "");
        return "live heap %.0f MiB, process %d MiB, state %d MiB, hop %d MiB, changelogs %d MiB"
                .formatted(
                        heap / (1 << 20),
                        Long.parseLong(resident) >> 10,
                        Long.parseLong(disk) >> 10,
                        topicMiB(shop, ".hop"),
                        topicMiB(shop, "-changelog"));
    }

    private static long topicMiB(Shop shop, String suffix) {
        try (Admin admin = shop.deployment().admin()) {
            return Cluster.await(admin.describeLogDirs(List.of(1)).allDescriptions()).get(1).values().stream()
                            .flatMap(disk -> disk.replicaInfos().entrySet().stream())
                            .filter(replica -> replica.getKey().topic().matches(shop.name + ".*" + suffix))
                            .mapToLong(replica -> replica.getValue().size())
                            .sum()
                    >> 20;
        }
    }
}
