package dev.nudge.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.contentOf;

import dev.nudge.schemas.Topic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** The programs in examples/ and the commands of the integration guide, against the delivery example. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class ExamplesIT {
    private static final Path EXAMPLES = Child.ROOT.resolve("examples");

    private Path folder;
    private Shop shop;
    private Api api;
    private Map<String, String> environment;

    @BeforeAll
    void start(@TempDir Path folder) throws IOException {
        this.folder = folder;
        String example = Files.readString(EXAMPLES.resolve("delivery.yaml"));
        shop = new Shop(folder, example.substring(example.indexOf("\ncampaigns:") + "\ncampaigns:".length()));
        api = new Api(shop.start().url());
        environment = Map.of(
                "NAME", shop.name,
                "KAFKA", TestCluster.settings().get("bootstrap.servers"),
                "REGISTRY", TestCluster.settings().get("schema.registry.url"),
                "NUDGE_URL", api.url());
    }

    @AfterAll
    void stop() {
        try {
            assertThat(shop.cleanAudit().get("deadLetters").asLong()).isZero();
        } finally {
            shop.close();
        }
    }

    @Test
    void python() {
        Child.tool("python3");
        Optional<String> python = Stream.of("python3", "/usr/bin/python3")
                .filter(candidate -> Child.run(folder, Map.of(), "env", candidate, "-c", "import confluent_kafka.avro")
                                .status()
                        == 0)
                .findFirst();
        Child.needs(python.isPresent(), "no Python has confluent-kafka with Avro");
        assertPaid(Child.run(folder, environment, python.orElseThrow(), EXAMPLES.resolve("python/round.py")));
    }

    @Test
    void javascript() {
        Path node = Child.tool("node");
        Child.needs(
                Files.exists(EXAMPLES.resolve("javascript/node_modules")),
                "npm install has not been run in examples/javascript");
        assertPaid(Child.run(folder, environment, node, EXAMPLES.resolve("javascript/round.js")));
    }

    @Test
    void java() {
        assertPaid(shop.own(Child.java(
                        folder,
                        environment,
                        List.of("-XX:TieredStopAtLevel=1"),
                        EXAMPLES.resolve("java/Round.java").toString()))
                .awaitExit());
    }

    @Test
    void curl() {
        Child.tool("curl");
        List<String> answers = Child.run(folder, environment, "sh", EXAMPLES.resolve("curl/round.sh"))
                .succeeded()
                .out()
                .lines()
                .toList();
        String id = Ran.parse(answers.get(0)).get("decisionId").asText();
        assertThat(shop.awaitEvent(
                                Topic.OUTCOMES,
                                outcome -> outcome.getDecisionId().equals(id))
                        .getReward())
                .isEqualTo(4.5);
    }

    @Test
    void prometheusAcceptsTheMetricsAndEveryOneInUseExists() throws IOException {
        String metrics = api.call("/metrics", null).body();
        String used = Stream.of("monitoring/alerts.yml", "monitoring/grafana/nudge.json", "docs/monitoring.md")
                .map(file -> contentOf(Child.ROOT.resolve(file).toFile()))
                .collect(Collectors.joining());
        assertThat(Pattern.compile("\\b(nudge|jvm)_\\w+")
                        .matcher(used)
                        .results()
                        .map(MatchResult::group))
                .hasSizeGreaterThan(20)
                .allSatisfy(name -> assertThat(metrics).containsPattern("(?m)^(# TYPE )?" + name + "[ {]"));

        Path ours = Files.write(
                folder.resolve("metrics.txt"),
                metrics.lines()
                        .filter(line -> line.matches("(# \\w+ )?nudge_.*"))
                        .toList());
        Child.run(folder, Map.of(), "sh", "-c", "\"$0\" check metrics <\"$1\"", Child.tool("promtool"), ours)
                .succeeded();
        Child.run(folder, Map.of(), "promtool", "test", "rules", Child.ROOT.resolve("monitoring/alerts-test.yml"))
                .succeeded();
    }

    @Test
    void theComposeFileIsValidAndNamesTheImagesThatTheTestsUse() {
        assertThat(Child.run(
                                folder,
                                Map.of(),
                                Child.tool("docker-compose"),
                                "-f",
                                Child.ROOT.resolve("docker-compose.yml"),
                                "--profile",
                                "monitoring",
                                "config")
                        .succeeded()
                        .out())
                .contains(TestCluster.KAFKA_IMAGE, TestCluster.REGISTRY_IMAGE);
    }

    private void assertPaid(Ran ran) {
        Matcher paid = Pattern.compile("PAYABLE (\\d+) micros to customer-7 for (\\S+)")
                .matcher(ran.succeeded().out());
        assertThat(paid.find()).as(ran.out()).isTrue();
        assertThat(shop.awaitEvent(
                                Topic.OUTCOMES,
                                outcome -> outcome.getDecisionId().equals(paid.group(2)))
                        .getPaidMicros())
                .isEqualTo(Long.parseLong(paid.group(1)));
    }
}
