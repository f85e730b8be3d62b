package dev.nudge.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.nudge.sim.evaluation.CsvLog;
import dev.nudge.sim.evaluation.Evaluation;
import dev.nudge.sim.evaluation.Log;
import dev.nudge.tables.CatalogueFile;
import dev.nudge.tables.Columns;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.provider.MethodSource;

/** As {@link ParsersFuzzTest}, for tables and their cells. */
class TablesFuzzTest {
    private static final String TIME = "45s";
    private static Path table;

    @BeforeAll
    static void start(@TempDir Path folder) {
        table = folder.resolve("table.csv");
    }

    static Stream<byte[]> cellSeeds() {
        return Stream.of("-$1,234.50", "(12,5 €)", "kr 12,-", "$ -", "15%", "1.2e3 kg", "6:30:15 PM")
                .map(cell -> cell.getBytes(UTF_8));
    }

    @MethodSource("cellSeeds")
    @FuzzTest(maxDuration = TIME)
    void cells(byte[] bytes) {
        String cell = new String(bytes, UTF_8);
        double number = Columns.number(cell);
        assertThat(Double.isInfinite(number)).isFalse();
        if (!Double.isNaN(number) && number != 0) {
            assertThat(cell).as("a number other than zero has a digit").containsPattern("\\p{Nd}");
        }
    }

    static Stream<byte[]> tableSeeds() {
        return Stream.of(
                        "x,a,r,p\n1,red,$2,50%\n,blue,NA,0.5\n3,red,(1),1\n",
                        "Log\nx;a;r;p\nu;1,5;1;2\nv;2,25;0;0,5\nu;7;1.234;\n")
                .map(text -> text.getBytes(UTF_8));
    }

    /** Whatever is wrong with a file is said in Nudge's words, which name the file or the log. */
    @MethodSource("tableSeeds")
    @FuzzTest(maxDuration = TIME)
    void tables(byte[] bytes) throws IOException {
        Files.write(table, bytes);
        try {
            assertThat(CatalogueFile.read(table, "a", List.of("r")).size()).isPositive();
        } catch (IllegalArgumentException refused) {
            assertThat(refused.getMessage()).startsWith(table.toString());
        }
        Log log;
        try {
            log = CsvLog.read(table, new CsvLog.Layout(List.of("x"), "a", "r", "p", null));
        } catch (IllegalArgumentException refused) {
            assertThat(refused.getMessage()).containsAnyOf(table.toString(), "the log");
            return;
        }
        assertThat(Evaluation.of(log, List.of()).policies())
                .filteredOn(policy -> policy.effectiveRows() > 0)
                .allSatisfy(policy -> assertThat(policy.estimate()).isBetween(policy.low(), policy.high()));
    }
}
