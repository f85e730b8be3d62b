package dev.nudge.system;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nudge.cli.Nudge;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Commands that end before they need a broker. */
class CommandLineTest {
    private static final String MINIMAL = "campaigns: {c: {arms: {a: {min: 0, max: 1}}}}\n";

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"", ", sasl.jaas.config: 'Module required password=my hunter2;'"})
    void aClientThatCannotBeBuiltSaysWhyWithoutTheSecret(String login) throws IOException {
        String kafka = "kafka: {bootstrap.servers: '127.0.0.1:1', security.protocol: SASL_PLAINTEXT" + login + "}";
        Ran ran = Ran.nudge("audit", "--config", Files.writeString(folder.resolve("n.yaml"), MINIMAL + kafka));
        assertThat(ran.err())
                .hasLineCount(1)
                .contains("sasl.jaas.config is missing or malformed")
                .doesNotContain("hunter2");
    }

    @Test
    void checkShowsEveryExampleAndExitsWithTwoOnAMissingFile() {
        assertThat(Ran.nudge("check", "--offline", "--config", Child.ROOT.resolve("examples/delivery.yaml"))
                        .succeeded()
                        .out())
                .contains("cells", "hour 8..22 step 0.25", "500.00 EUR a day");
        assertThat(Ran.nudge("check", "--offline", "--config", Child.ROOT.resolve("examples/shop.yaml"), "--json")
                        .json()
                        .at("/campaigns/0/items")
                        .asInt())
                .isPositive();
        Ran missing = Ran.nudge("check", "--config", folder.resolve("none.yaml"));
        assertThat(missing.status()).isEqualTo(2);
        assertThat(missing.err()).hasLineCount(1).contains("none.yaml");
    }

    @Test
    void aHeapTooSmallForTheCatalogueGetsOneLineWithTheRemedy() throws IOException {
        Files.write(
                folder.resolve("items.csv"),
                IntStream.range(-1, 400_000)
                        .mapToObj(item -> item < 0 ? "sku,price" : "item-" + item + "," + item)
                        .toList());
        Path file = Files.writeString(
                folder.resolve("n.yaml"), "campaigns: {c: {catalogue: {file: items.csv, id: sku, features: [price]}}}");

        try (Child check = Child.java(
                folder,
                Map.of(),
                List.of("-Xmx24m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1"),
                Nudge.class.getName(),
                "check",
                "--offline",
                "--config",
                file)) {
            Ran ran = check.awaitExit();
            assertThat(ran.status()).isEqualTo(1);
            assertThat(ran.err()).hasLineCount(1).contains("out of memory", "JAVA_OPTS=-Xmx");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            simulate --rounds 5                      | pass --spend
            simulate --campaign delivry              | did you mean delivery?
            simulate --agents 1 --rate 1             | not both
            simulate --decline 10                    | share from 0 to 1
            simulate --reward-delay expo:1s          | the choices are
            simulate --reward-delay 200000d          | more than 3650 days
            simulate --spend --problem peaks         | 2 arm dimensions
            tail --topic compensation                | did you mean compensations?
            run --http-port 70000                    | from 0 to 65535
            """)
    void wrongUsageIsRefusedBeforeKafkaIsAsked(String command, String message) {
        Ran ran = Ran.nudge(Stream.concat(
                        Stream.of(command.split(" ", -1)),
                        Stream.of("--config", Child.ROOT.resolve("examples/delivery.yaml")))
                .toArray());
        assertThat(ran.status()).isEqualTo(2);
        assertThat(ran.err()).hasLineCount(1).containsIgnoringCase(message);
    }
}
