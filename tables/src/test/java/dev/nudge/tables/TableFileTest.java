package dev.nudge.tables;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TableFileTest {
    @TempDir
    Path folder;

    @Test
    void handsOutRowsWithTheirGapsAndLines() throws IOException {
        TableFile table = open("Export\n\nCity;Basket\nOslo;1.234\n\n;NA\nBergen;2,5\n```\n");
        List<String> rows = new ArrayList<>();

        table.forEach(row -> rows.add(row.line() + " " + row.text("city") + " " + row.number("basket") + " "
                + row.number("age") + row.text("tier")));

        assertThat(table.rows()).isEqualTo(3);
        assertThat(rows).containsExactly("4 Oslo 1234.0 NaN", "6  NaN NaN", "7 Bergen 2.5 NaN");
    }

    @Test
    void failsOnOpeningIfTheLastRowIsBad() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> open("city,basket\nOslo,1\nOslo,many\n"))
                .withMessageContaining("t.csv: line 3, column 'basket': 'many' is not a number");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> open("city\nOslo\n"))
                .withMessageContaining("there is no column 'basket'");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> open("city,basket\n"))
                .withMessageContaining("no rows");
    }

    @Test
    void readsOnlyTheRowsThatItChecked() throws IOException {
        TableFile table = open("city,basket\nOslo,1\n");
        List<TableFile.Row> rows = new ArrayList<>();

        Files.writeString(folder.resolve("t.csv"), "city,basket\nOslo,1\nBergen,half a ro");
        table.forEach(rows::add);
        Files.writeString(folder.resolve("t.csv"), "city,basket\n");

        assertThat(rows).hasSize(1);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> table.forEach(rows::add))
                .withMessageContaining("became shorter");
    }

    @ParameterizedTest
    @CsvSource({
        "-200, 3, true",
        "9999, 1, true",
        "-99.9, 1, true",
        "-10, 2, true",
        "0, 30, false",
        "5000, 1, false",
        "75, 9, false"
    })
    void warnsOfACodeForMissingValues(String code, int times, boolean warned) throws IOException {
        String measured =
                IntStream.range(40, 70).mapToObj(i -> "Oslo," + i + ".5\n").collect(Collectors.joining());

        List<String> warnings = open("city,basket\n" + measured + ("Oslo," + code + "\n").repeat(times))
                .warnings();

        assertThat(warnings)
                .hasSize(warned ? 1 : 0)
                .allMatch(warning -> warning.startsWith("column 'basket' has " + code + " in " + times));
    }

    private TableFile open(String text) throws IOException {
        return TableFile.open(
                Files.writeString(folder.resolve("t.csv"), text),
                List.of("basket", "age"),
                List.of("city", "tier"),
                Set.of("age", "tier"));
    }
}
