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
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExperimentCommandTest {
    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();

    @TempDir
    Path folder;

    @Test
    void printsOneJsonObject() throws IOException {
        JsonNode json = json("--problem linear --policy uniform --noise 0 --drift 0.5:0.5 --trials 2");

        assertThat(Stream.of("rounds", "trials", "arms", "cells")
                        .map(key -> json.get(key).asInt()))
                .containsExactly(20_000, 2, 17, 1);
        assertThat(json.at("/regret/mean").asDouble()).isCloseTo(1992.5882, within(0.00005));
        assertThat(json.at("/compensation/worst").asDouble()).isCloseTo(944.9842, within(0.00005));
        assertThat(json.at("/regret/ci95").isNumber()).isTrue();
    }

    @Test
    void setsBothPoliciesBesideTheBestFixedArmAndSparesTheTable() throws IOException {
        String rows = IntStream.range(0, 2000)
                .mapToObj(i -> i + "," + (i == 7 ? "NA" : 2 * i))
                .collect(Collectors.joining("\n", "<b>km,price\n", "\n"));
        Files.writeString(folder.resolve("sales.csv"), rows);

        JsonNode json = json("--data @sales.csv --context <b>km --target price --trials 2 --report @sales.html");

        assertThat(json.get("rounds").asInt()).isEqualTo(1999);
        assertThat(json.at("/bestFixedArm/regretPerRound").asDouble()).isCloseTo(0.25, within(0.001));
        assertThat(json.at("/adaptive/regret/mean").asDouble())
                .isPositive()
                .isLessThan(json.at("/uniform/regret/mean").asDouble());
        assertThat(err.toString()).contains("skipped 1 row");
        assertThat(folder.resolve("sales.csv")).hasContent(rows);
        assertThat(folder.resolve("sales.curves.csv")).content().contains("Regret,best fixed arm,1999.0,");
        assertThat(folder.resolve("sales.html"))
                .content()
                .contains("<svg", "&lt;b&gt;km")
                .doesNotContain("<b>");
    }

    @Test
    void aProblemBringsItsOwnRoundsAndNoise() throws IOException {
        JsonNode own = json("--problem rival --trials 1");

        assertThat(own.get("rounds").asInt()).isEqualTo(100_000);
        assertThat(json("--problem rival --trials 1 --noise 0.1")).isEqualTo(own);
        assertThat(json("--problem rival --trials 1 --noise 0.05")).isNotEqualTo(own);
        assertThat(json("--problem cities --trials 1 --rounds 50").get("cells").asInt())
                .isEqualTo(480);
    }

    @Test
    void aTextColumnIsASegment() throws IOException {
        Files.writeString(folder.resolve("visits.csv"), "age,hour\n" + "20 - 29,9\n60 - 69,14\nNA,11\n".repeat(1000));

        JsonNode json = json("--data @visits.csv --context age --target hour --trials 2");

        assertThat(json.get("cells").asInt()).isEqualTo(3);
        assertThat(json.get("regretPerRound").asDouble())
                .isLessThan(json.at("/bestFixedArm/regretPerRound").asDouble() / 3);
    }

    @Test
    void aNameMayHoldACommaAndAMissingValueCodeIsWarnedOf() throws IOException {
        String rows = IntStream.range(0, 20)
                .mapToObj(i -> i + "," + (i < 2 ? -999 : i) + "," + i + ":00\n")
                .collect(Collectors.joining());
        Files.writeString(folder.resolve("parcels.csv"), "km,\"size,cm\",hour\n" + rows);

        assertThat(run("--data @parcels.csv --context size,cm,km --target hour --trials 1"))
                .isZero();
        assertThat(out.toString()).contains("context size,cm, km");
        assertThat(err.toString())
                .contains("column 'size,cm' has -999 in 2 rows")
                .hasLineCount(1);
    }

    @Test
    void aShopsExportIsReadOnceItsIncompleteRowsAreSkipped() throws IOException {
        Files.writeString(folder.resolve("export.csv"), "sku,price\na,1\na,\nb,2\n");
        String flags = "--catalogue @export.csv --id sku --features price --rounds 10 --trials 1";

        assertThat(run(flags)).isEqualTo(2);
        assertThat(run(flags + " --skip-incomplete")).isZero();
        assertThat(err.toString()).contains("1 row lacks", "skipped 1 row");
    }

    @Test
    void inOrderKeepsTheRowsAsTheyHappened() throws IOException {
        Files.writeString(folder.resolve("days.csv"), "hour\n" + "8\n".repeat(1500) + "20\n".repeat(1500));
        String flags = "--data @days.csv --target hour --trials 2";

        assertThat(json(flags).get("regretPerRound").asDouble()).isCloseTo(0.5, within(0.03));
        assertThat(json(flags + " --in-order").get("regretPerRound").asDouble()).isLessThan(0.15);
    }

    @Test
    void runsOverACatalogue() throws IOException {
        Files.writeString(folder.resolve("items.csv"), "sku,price\na,1\nb,2\nc,9\n");

        JsonNode json = json("--catalogue @items.csv --id sku --features price --problem linear --rounds 2000");

        assertThat(json.get("arms").asInt()).isEqualTo(3);
        assertThat(json.get("regretPerRound").asDouble()).isBetween(0.0001, 0.05);
    }

    @Test
    void setsThePapersTableBesideBothPolicies() throws IOException {
        JsonNode json = json("--paper --rounds 300 --trials 2 --report @paper.html");

        assertThat(json.get("table")).hasSize(9);
        assertThat(json.at("/table/7/uniform/arms").asInt()).isEqualTo(125_000);
        assertThat(folder.resolve("paper.csv"))
                .content()
                .contains("\"(d) Compensation, with context\",\"bound, d = 3\",300.0,");
        assertThat(folder.resolve("paper.html")).content().contains("222.95 / 44.60", "They differ");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --problem hills                               | choose one of linear, ridge, clicks, peaks
            --problem peaks --arm-dims 3                  | peaks has 2 arm dimensions
            --context-dims 17                             | 0 to 16 context dimensions
            --policy best                                 | choose uniform or adaptive
            --policy uniform --psi 0.001 --arm-dims 3     | the limit is 250,000
            --psi 0.1                                     | add --policy uniform
            --drift much                                  | --drift takes LOW:HIGH
            --drift 0.6:0.4                               | LOW <= HIGH
            --noise NaN                                   | --noise must be between
            --rounds 0                                    | rounds must be at least 1
            --trials 0                                    | --trials must be between
            --in-order                                    | --in-order needs --data
            --problem dose --arm-dims 2                   | dose has 1 arm dimension
            --target y                                    | --target needs --data
            --data @none.csv --target y                   | there is no file
            --data @none.csv                              | --data needs its columns
            --data @none.csv --target y --problem ridge   | --problem does not go with --data
            --catalogue @none.csv                         | --catalogue needs its columns
            --paper --problem ridge                       | --problem does not go with --paper
            --report @missing/r.html                      | cannot write to the folder
            --report @r.csv                               | the name of an .html file
            """)
    void aMistakeGetsItsCauseAndStatusTwo(String flags, String message) {
        assertThat(run(flags)).isEqualTo(2);
        assertThat(err.toString()).contains(message).doesNotContain("Exception");
        assertThat(out.toString()).isEmpty();
    }

    private JsonNode json(String flags) throws IOException {
        out.getBuffer().setLength(0);
        assertThat(run(flags + " --json")).as(err::toString).isZero();
        return new ObjectMapper().readTree(out.toString());
    }

    /** A word that starts with @ is a file in the test's folder. */
    private int run(String flags) {
        String[] args = Stream.of(("experiment " + flags).split(" "))
                .map(word ->
                        word.startsWith("@") ? folder.resolve(word.substring(1)).toString() : word)
                .toArray(String[]::new);
        return Nudge.commandLine()
                .setOut(new PrintWriter(out, true))
                .setErr(new PrintWriter(err, true))
                .execute(args);
    }
}
