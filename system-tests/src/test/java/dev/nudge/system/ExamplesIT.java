package dev.nudge.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.contentOf;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.nudge.schemas.Topic;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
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
import org.junit.jupiter.api.BeforeEach;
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

    /** The more a campaign has learned, the longer a client would wait for its coupon. */
    @BeforeEach
    void forget() {
        shop.nudge("reset", "--campaign", "delivery", "--yes").succeeded();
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
    void pythonWithConfluentsCurrentClient() {
        String python = System.getenv("NUDGE_CONFLUENT_PYTHON");
        assumeTrue(
                python != null,
                "NUDGE_CONFLUENT_PYTHON names no Python with Confluent's current client; .ci/run makes one with micromamba");
        assertPaid(Child.run(folder, environment, python, EXAMPLES.resolve("python/round.py")));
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
        assertRated(Child.run(folder, environment, "sh", EXAMPLES.resolve("curl/round.sh")));
    }

    @Test
    void kcat() throws IOException {
        Child.tool("kcat");
        Path nudge = Files.createDirectory(folder.resolve("bin")).resolve("nudge");
        Files.createSymbolicLink(nudge, Child.ROOT.resolve("cli/src/dist/bin/nudge"));
        Map<String, String> withNudge = new HashMap<>(environment);
        withNudge.putAll(Map.of(
                "PATH", nudge.getParent() + File.pathSeparator + System.getenv("PATH"),
                "CONFIG", shop.file.toString(),
                "NUDGE_CLASSPATH", System.getProperty("java.class.path"),
                "JAVA_HOME", System.getProperty("java.home"),
                "JAVA_OPTS", String.join(" ", Child.QUICK_START)));

        assertRated(Child.run(folder, withNudge, "sh", EXAMPLES.resolve("kcat/round.sh")));
    }

    @Test
    void everyClientDefaultsToTheNameInTheTutorialsFile() {
        assertThat(contentOf(EXAMPLES.resolve("delivery.yaml").toFile())).containsPattern("(?m)^name: shop\\b");
        assertThat(Stream.of("python/round.py", "javascript/round.js", "java/Round.java", "kcat/round.sh"))
                .allSatisfy(file -> assertThat(EXAMPLES.resolve(file))
                        .content()
                        .containsPattern("NAME\\W+shop\\b")
                        .contains("examples/delivery.yaml"));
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

    private void assertRated(Ran ran) {
        String id = Ran.parse(ran.succeeded().out().lines().findFirst().orElseThrow())
                .get("decisionId")
                .asText();
        assertThat(shop.awaitEvent(
                                Topic.OUTCOMES,
                                outcome -> outcome.getDecisionId().equals(id))
                        .getReward())
                .isEqualTo(4.5);
    }

    private void assertPaid(Ran ran) {
        Matcher paid = Pattern.compile("PAYABLE (\\d+) micros to customer-\\w+ for (\\S+)")
                .matcher(ran.succeeded().out());
        assertThat(paid.find()).as(ran.out()).isTrue();
        assertThat(shop.awaitEvent(
                                Topic.OUTCOMES,
                                outcome -> outcome.getDecisionId().equals(paid.group(2)))
                        .getPaidMicros())
                .isEqualTo(Long.parseLong(paid.group(1)));
    }
}
