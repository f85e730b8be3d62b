package dev.nudge.tables;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FormattedNumbersTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '`', textBlock = """
            $4.99 ~ -$1,200.50 ~ $-3 ~ 2 ~ $ (7.25) ~ ($1) ~ $ - ~ $-?? => 4.99 -1200.5 -3 2 -7.25 -1 0 0
            4,99 € ~ 1.200,50\u00a0€ ~ (3,00 €) ~ - € ~ −2 €             => 4.99 1200.5 -3 0 -2
            $1,234 ~ $12                                                => 1234 12
            kr 12,- ~ kr 1 299,50                                       => 12 1299.5
            EUR 4.5 ~ 6 EUR                                             => 4.5 6
            R$ 1.234,5 ~ R$ 2                                           => 1234.5 2
            Rs.500 ~ Rs. 1,00,000                                       => 500 100000
            (12.50) ~ 30.00 ~ 4.5-                                      => -12.5 30 -4.5
            15% ~ 12.3 % ~ -5% ~ (2%) ~ 0                               => 0.15 0.123 -0.05 -0.02 0
            1.2kg ~ 0.8 KG ~ 0                                          => 1.2 0.8 0
            -3 °C ~ 21,5 °C                                             => -3 21.5
            80 m² ~ 1e2 m²                                              => 80 100
            1 day ~ 14 days                                             => 1 14
            18:00 ~ 09:30 ~ 9:07:30 ~ 0:00 ~ 24:00                      => 18 9.5 9.125 0 24
            6:30 PM ~ 12:15\u202fAM ~ 12 p.m. ~ 9am                      => 18.5 0.25 12 9
            １２．５ ~ －３ ~ ．５ ~ １ｅ２                              => 12.5 -3 0.5 100

            """)
    void readsWhatASpreadsheetShows(String cells, String values) throws IOException {
        Table table = read(cells);

        assertThat(table.texts()).isEmpty();
        assertThat(table.columns()[0])
                .containsExactly(Stream.of(values.split(" ", -1))
                        .mapToDouble(Double::parseDouble)
                        .toArray());
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '`', textBlock = """
            1.2kg ~ 800g       => '800g' is not a number in the unit of '1.2kg' in line 2
            3 ~ $4 ~ €5        => '€5' is not a number in the unit of '$4' in line 3
            15% ~ 0.2          => '0.2' is not a number in the unit of '15%'
            3 ~ 12abc          => '12abc' is not a number in the unit of '3'
            18:30 ~ 18.30      => '18.30' is not a number in the unit of '18:30'
            1.2k ~ 3k          => '1.2k' is not a number
            $1.2M ~ $3M        => '$1.2M' is not a number
            (-3) ~ 1           => '(-3)' is not a number
            (3 ~ 1             => '(3' is not a number
            25:00 ~ 1:00       => '25:00' is not a number
            13:00 PM ~ 1:00 PM => '13:00 PM' is not a number
            <5 ~ 1             => '<5' is not a number
            1.234 € ~ 1,234 €  => '1,234 €' may have a decimal mark or a thousands separator
            """)
    void stopsWhereAValueWouldBeAGuess(String cells, String message) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> read(cells))
                .withMessageContaining("column 'a': " + message);
    }

    @ParameterizedTest
    @ValueSource(strings = {"A1 ~ B2", "2030-01-31 ~ 2030-02-01", "18-25 ~ 26-35", "1) $0 - $100 ~ 2) $100 - $200"})
    void labelsWithDigitsStayText(String cells) throws IOException {
        assertThat(read(cells).texts().get("a")).hasSize(2);
    }

    private Table read(String cells) throws IOException {
        String rows =
                Stream.of(cells.split("~", -1)).map(cell -> cell + "\t1\n").collect(Collectors.joining());
        return Table.read(Files.writeString(folder.resolve("t.tsv"), "a\tb\n" + rows), List.of("a", "b"));
    }
}
