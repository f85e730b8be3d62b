package dev.nudge.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.nudge.sandbox.Ports;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Utils;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** The archive that mvn package leaves, unpacked under a path with spaces. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class DistributionIT {
    private Path folder;
    private Path home;
    private Path temporary;
    private Map<String, String> environment;

    @BeforeAll
    void unpack(@TempDir Path folder) throws IOException {
        this.folder = folder;
        String name = "nudge-" + System.getProperty("nudge.version");
        Path archive = Child.ROOT.resolve("cli/target/" + name + ".tar.gz");
        Path spaces = Files.createDirectory(folder.resolve("my tools"));
        Child.run(spaces, Map.of(), Child.tool("tar"), "-xzf", archive).succeeded();
        home = spaces.resolve(name);
        temporary = Files.createDirectory(folder.resolve("tmp"));
        environment = Map.of(
                "JAVA_HOME",
                System.getProperty("java.home"),
                "JAVA_OPTS",
                "-XX:TieredStopAtLevel=1 -Djava.io.tmpdir=" + temporary);
    }

    @Test
    void holdsWhatAUserNeeds() {
        assertThat(Stream.of("bin/nudge.cmd", "schemas/Context.avsc", "examples/delivery.yaml", "LICENSE")
                        .map(home::resolve))
                .allMatch(Files::exists);
        assertThat(home.resolve("completion/nudge.bash")).content().contains("simulate", "--from-beginning");
        assertThat(nudge("--version").out()).contains(System.getProperty("nudge.version"));
    }

    @Test
    void thePapersAlgorithmMatchesItsReferenceThroughKafka() {
        JsonNode result = nudge("demo", "--problem", "linear", "--policy", "uniform", "--agents", 200, "--json")
                .json();
        assertThat(result.get("recommendations").asLong()).isEqualTo(20_000);
        assertThat(result.get("regret").asDouble()).isCloseTo(1960, within(196.0));
        assertThat(temporary).isEmptyDirectory();
    }

    @Test
    void thePlainDemoLearnsWithinItsLimits() {
        String summary = nudge("demo", "--rounds", 8000).out();
        List<Double> meanRewards = numbers(summary, "(?m)^ +[\\d,]+ to [\\d,]+ +([\\d.]+)", 1);
        assertThat(meanRewards).hasSize(5);
        assertThat(meanRewards.get(4)).isGreaterThan(meanRewards.get(0) + 0.1);
        String row = "hour=([\\d.]+) +hour=([\\d.]+)";
        assertThat(numbers(summary, row, 1))
                .hasSize(5)
                .zipSatisfy(
                        numbers(summary, row, 2),
                        (learned, best) -> assertThat(learned).isCloseTo(best, within(1.5)));
        assertThat(summary).contains("OFFERED", "PAYABLE", "REWARDED");
    }

    @Test
    void anInterruptedDemoLeavesNothingBehind() {
        try (Child demo = new Child(folder, environment, List.of(home.resolve("bin/nudge"), "demo", "--serve"))) {
            Api api = new Api(demo.awaitReady().output().replaceAll("(?s).*(http://\\S+).*", "$1"));
            api.awaitTotals("delivery-uniform", totals -> totals.get("rewarded").asLong() > 0);
            assertThat(demo.stop().err()).hasLineCount(1);
        }
        assertThat(temporary).isEmptyDirectory();
    }

    /** The guide's first block starts the service, and its other shell blocks run in order in one shell. */
    @Test
    void theIntegrationGuideWorksAsWritten() throws IOException {
        Child.tool("curl");
        int[] ports = {Ports.free(), Ports.free(), Ports.free()};
        UnaryOperator<String> here = text -> text.replace("8080", "" + ports[0])
                .replace("9092", "" + ports[1])
                .replace("8081", "" + ports[2]);
        String guide = here.apply(Files.readString(Child.ROOT.resolve("docs/integration.md")));
        Function<String, List<String>> blocks = kind -> Pattern.compile("(?s)```" + kind + "\n(.*?)```")
                .matcher(guide)
                .results()
                .map(block -> block.group(1))
                .toList();
        Path work = Files.createDirectory(folder.resolve("guide"));
        String example = here.apply(Files.readString(home.resolve("examples/delivery.yaml")));
        Files.writeString(Files.createDirectory(work.resolve("examples")).resolve("delivery.yaml"), example);
        assertThat(example.replaceAll(" *#.*", ""))
                .as("the guide quotes the example")
                .contains(blocks.apply("yaml").get(0));
        Map<String, String> withPath = new HashMap<>(environment);
        withPath.put("PATH", home.resolve("bin") + File.pathSeparator + System.getenv("PATH"));
        List<String> shell = blocks.apply("sh");
        try (Child service = new Child(work, withPath, List.of("sh", "-ec", shell.get(0)))) {
            service.awaitReady();
            String out = Child.run(work, withPath, "sh", "-ec", String.join("", shell.subList(1, shell.size())))
                    .succeeded()
                    .out();
            assertThat(out).contains("\"offerMicros\"", "\"estimate\"", "PAYABLE", "No breaches.");
        }
        Utils.delete(temporary.toFile());
        Files.createDirectory(temporary);
    }

    @Test
    void jarsInAFolderOfTheUsersAreOnTheClassPath() throws IOException {
        Path jars = Files.createDirectory(folder.resolve("my jars"));
        Path source = Files.writeString(folder.resolve("Login.java"), "package example; public class Login {}");
        assertThat(ToolProvider.findFirst("javac")
                        .orElseThrow()
                        .run(System.out, System.err, "-d", folder.toString(), source.toString()))
                .isZero();
        assertThat(ToolProvider.findFirst("jar")
                        .orElseThrow()
                        .run(
                                System.out,
                                System.err,
                                "cf",
                                jars.resolve("login.jar").toString(),
                                "-C",
                                folder.toString(),
                                "example"))
                .isZero();
        Path file = Files.writeString(
                folder.resolve("login.yaml"),
                "kafka: {sasl.client.callback.handler.class: example.Login}\ncampaigns: {c: {arms: {a: {min: 0, max: 1}}}}");
        Map<String, String> withJars = new HashMap<>(environment);
        withJars.put("NUDGE_JARS", jars.toString());

        assertThat(Child.run(folder, environment, home.resolve("bin/nudge"), "check", "--config", file)
                        .err())
                .contains("example.Login", "NUDGE_JARS");
        Child.run(folder, withJars, home.resolve("bin/nudge"), "check", "--config", file)
                .succeeded();
    }

    private Ran nudge(Object... args) {
        return Child.run(
                        folder,
                        environment,
                        Stream.concat(Stream.of(home.resolve("bin/nudge")), Stream.of(args))
                                .toArray())
                .succeeded();
    }

    private static List<Double> numbers(String text, String pattern, int group) {
        return Pattern.compile(pattern)
                .matcher(text)
                .results()
                .map(match -> Double.valueOf(match.group(group)))
                .toList();
    }
}
