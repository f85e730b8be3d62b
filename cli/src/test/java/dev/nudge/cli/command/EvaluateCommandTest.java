package dev.nudge.cli.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.nudge.cli.Nudge;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EvaluateCommandTest {
    @TempDir
    Path folder;

    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();

    /** Members spend 1 more with a gift, others 1 more with a coupon, and members spend 2 more anyway and get most gifts. */
    @Test
    void aSkewedLogGivesTheTrueMeansAndAPolicyThatUsesTheContext() throws IOException {
        RandomGenerator random = new SplittableRandom(1);
        Path log = write("Member;\"Basket, net\";Offer;Spend;Chance", 6000, row -> {
            boolean member = random.nextBoolean();
            boolean suits = random.nextDouble() < 0.8;
            double spend = (member ? 3 : 1) + (suits ? 1 : 0) + random.nextGaussian() / 2;
            return String.format(
                    Locale.GERMANY,
                    "%s;%d;%s;%.2f €;%s",
                    member ? "yes" : "no",
                    random.nextInt(90),
                    suits == member ? "gift" : "coupon",
                    spend,
                    suits ? "80%" : "20%");
        });

        JsonNode result = json(
                log,
                "--context",
                "member,basket, net",
                "--arm",
                "offer",
                "--reward",
                "spend",
                "--propensity",
                "chance",
                "--fixed",
                "Gift",
                "--fixed",
                "cash");

        assertThat(result.get("rows").asInt()).isEqualTo(6000);
        // Four standard errors. The plain mean of the rows with a gift is 3.4.
        assertEstimates(result, 0.15, Map.of("logged", 2.8, "random", 2.5, "learned", 3.0, "Gift", 2.5));
        assertThat(result.at("/policies/4/estimate").isNull()).isTrue();
        assertThat(result.at("/policies/4/reliable").asBoolean()).isFalse();
    }

    @ParameterizedTest
    @ValueSource(doubles = {1, 0.1})
    void aDensityMayBeOverTheUnitRangeOrInTheArmsOwnUnits(double density) throws IOException {
        RandomGenerator random = new SplittableRandom(2);
        Path log = write("x,hour,stars,p", 8000, row -> {
            double x = random.nextDouble();
            double hour = 10 + 10 * random.nextDouble();
            return x + "," + hour + "," + (5 - Math.pow((hour - 10) / 10 - x, 2) * 6) + "," + density;
        });

        JsonNode result = json(
                log, "--context", "x", "--arm", "hour", "--reward", "stars", "--propensity", "p", "--fixed", "15:00");

        assertEstimates(result, 0.08, Map.of("logged", 4.0, "random", 4.0, "learned", 4.95, "15:00", 4.5));
    }

    @ParameterizedTest
    @CsvSource({"0 5 10, 10.0", "4.99 5.99 7.99, $7.99", "none 5% 10%, 10%"})
    void aShortListOfNumbersIsDiscrete(String arms, String last) throws IOException {
        Path log = write("arm,reward", 600, row -> arms.split(" ", -1)[row % 3] + "," + row % 3);

        JsonNode result = json(log, "--arm", "arm", "--reward", "reward", "--propensity", "1/3", "--fixed", last);

        assertEstimates(result, 1e-9, Map.of("random", 1.0, last, 2.0));
        assertThat(result.at("/policies/3/effectiveRows").asDouble()).isCloseTo(200, within(1e-6));
    }

    @Test
    void saysInPlainWordsWhatAShortLogCannotAnswer() throws IOException {
        Path log = write(
                "arm,reward,p",
                160,
                row -> row % 2 + "," + (row < 10 ? "" : row % 3) + "," + (row >= 150 ? "" : "0.5"));

        assertThat(run(log, "--arm", "arm", "--reward", "reward", "--propensity", "p", "--fixed", "1"))
                .isZero();
        assertThat(out.toString())
                .contains(
                        "The log cannot answer for 1: the rows that match it are worth only 70 rows",
                        "no propensity: 10 rows",
                        "Without a reward: 10 rows")
                .doesNotContain("cannot answer for logged");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a,1,0.5 |                                 | no propensities
            a,1,0.5 | --propensity chance             | has no column 'chance'
            a,1,    | --propensity p                  | no propensities
            a,1,0   | --propensity p                  | line 2, column 'p': a propensity of 0 cannot be right
            a,1,25  | --propensity p                  | write 25% or 0.25
            a,,0.5  | --propensity p                  | both a reward and a propensity
            1,1,0.5 | --propensity p --fixed red      | the arms of this log are numbers
            a,1,0.5 | --propensity p --campaign c     | --campaign needs --config
            a,1,0.5 | --propensity p --config c.yaml  | either --config
            """)
    void refusesWithTheReason(String row, @Nullable String flags, String reason) throws IOException {
        Path log = write("arm,reward,p", 3, number -> row);

        assertThat(run(
                        log,
                        ("--arm arm --reward reward " + Objects.requireNonNullElse(flags, ""))
                                .strip()
                                .split(" ", -1)))
                .isEqualTo(2);
        assertThat(err.toString()).contains(reason);
    }

    private static void assertEstimates(JsonNode result, double tolerance, Map<String, Double> truths) {
        truths.forEach((name, truth) -> {
            JsonNode policy = result.get("policies")
                    .valueStream()
                    .filter(each -> each.get("name").asText().equals(name))
                    .findFirst()
                    .orElseThrow();
            assertThat(policy.get("estimate").asDouble()).as(name).isCloseTo(truth, within(tolerance));
            assertThat(policy.get("reliable").asBoolean()).as(policy.toString()).isTrue();
        });
    }

    private Path write(String header, int rows, IntFunction<String> row) throws IOException {
        return Files.write(
                folder.resolve("log.csv"),
                Stream.concat(Stream.of(header), IntStream.range(0, rows).mapToObj(row))
                        .toList());
    }

    private JsonNode json(Path log, String... flags) throws IOException {
        assertThat(run(log, Stream.concat(Stream.of(flags), Stream.of("--json")).toArray(String[]::new)))
                .as(err.toString())
                .isZero();
        return new ObjectMapper().readTree(out.toString());
    }

    private int run(Path log, String... flags) {
        return Nudge.commandLine()
                .setOut(new PrintWriter(out, true))
                .setErr(new PrintWriter(err, true))
                .execute(Stream.concat(Stream.of("evaluate", "--data", log.toString()), Stream.of(flags))
                        .toArray(String[]::new));
    }
}
