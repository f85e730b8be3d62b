package dev.nudge.tables;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TableTest {
    private static final double[][] EXPECTED = {{1.5, -2}, {1234, 0.25}};

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "a,b\n1.5,1234\n-2,0.25",
                "a,b\r1.5,1234\r\n-2,.25\n",
                "b\tnote\ta\n1234\t\t1.5\n0.25\tx, y\t-2\n",
                "a;b\n1,5;1.234\n-2;0,25\n",
                "a;b\n1.5;1,234\n-2;0.25\n",
                "a;b\n1,5;1\u00a0234,0\n\u22122;0,25\n",
                "a,b\n\"1,5\",1234\n-2,\"0,25\"\n",
                "a,b\n15e-1,\"1,234.0\"\n-2,2.5E-1\n",
                "\" A \", \"B\"\n\"1.5\", \"1234\"\n\n  \n-2 , 0.25\n,\n",
                "Sales, \"2030\nExported by: a\n\na,b,\n1.5,1234,\n-2,0.25,\n",
                "sep=;\na;b\n1,5;1234\n-2;0,25\n",
                "\"long\nname\",a,b\n\"two\nlines\",1.5,1234\nx,-2,0.25\n",
                "A,a,b\n9,1.5,1234\n9,-2,0.25\n"
            })
    void readsATableAsPeopleSaveIt(String text) throws IOException {
        assertThat(read(text).columns()).isDeepEqualTo(EXPECTED);
    }

    @ParameterizedTest
    @CsvSource({
        "UTF-8, false, größe", "UTF-8, true, größe", "UTF-16LE, true, größe", "UTF-16LE, false, größe",
        "UTF-16BE, true, größe", "UTF-16BE, false, größe", "UTF-32LE, true, größe", "windows-1252, false, größe",
        "windows-1251, false, цена", "windows-932, false, 価格"
    })
    void findsTheEncoding(String charset, boolean marked, String name) throws IOException {
        String text = (marked ? "\uFEFF" : "") + name + ",b\n1.5,1234\n-2,0.25\n";
        Path file = Files.write(folder.resolve("t.csv"), text.getBytes(Charset.forName(charset)));

        assertThat(Table.read(file, List.of(name, "b")).columns()).isDeepEqualTo(EXPECTED);
        assertThat(TextFile.read(file)).doesNotContain("\uFEFF").endsWith(",b\n1.5,1234\n-2,0.25\n");
    }

    @Test
    void skipsAndCountsRowsWithAGapInAUsedColumn() throws IOException {
        Table table = read("a,b,c\n1.5,1234,NA\nNA,1,1\n1,,1\n7\nn/a,NaN,1\n-2,0.25,\n");

        assertThat(table.columns()).isDeepEqualTo(EXPECTED);
        assertThat(table.skipped()).isEqualTo(4);
    }

    @Test
    void aLoneColumnKeepsItsDecimalCommas() throws IOException {
        Path file = Files.writeString(folder.resolve("t.csv"), "a\n1,5\n-2\n");

        assertThat(Table.read(file, List.of("a")).columns()[0]).containsExactly(1.5, -2);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '`', textBlock = """
            a,b~1,"1,234"~2,"5,678"      => line 2, column 'b': '1,234' may have a decimal mark or a thousands
            a;b~1;1.234                  => line 2, column 'b': '1.234' may have a decimal mark or a thousands
            a;b~1;1,5~2;2.5              => line 3, column 'b': '2.5' has another decimal mark than '1,5' in line 2
            Title~~a,b~1,2~~ca. 3,4      => line 6, column 'a': 'ca. 3' is not a number
            a,b,c~1,2,"x~y"~1,Infinity,z => line 4, column 'b': 'Infinity' is not a number
            a,b~1,10²                    => line 2, column 'b': '10²' is not a number
            a,b~1,1e999                  => line 2, column 'b': '1e999' is too large
            a,b~1,5,2,5                  => line 2, column 4: the header has only 2 columns
            a,b~1,2~"3,4~5,6             => line 3: a quote is not closed
            a,c~1,2                      => there is no column 'b'; line 1 has 'a', 'c'
            a,b,b~1,2,3                  => line 1: columns 2 and 3 are both named 'b'
            a,b~                         => there are no rows below the header
            c,a,b~x,1,2~Total,1,2~~      => line 3: 'Total' looks like a row of sums
            a,b~1,NA                     => every row has an empty or NA cell
            ~                            => it is empty
            """)
    void saysWhereTheTroubleIs(String text, String message) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> read(text.replace('~', '\n')))
                .withMessageContaining("t.csv: " + message);
    }

    @Test
    void refusesWhatIsNotATextFile() throws IOException {
        Path workbook = Files.write(folder.resolve("t.xlsx"), new byte[] {'P', 'K', 3, 4, 0, 0, 0, 0});

        assertThatIllegalArgumentException()
                .isThrownBy(() -> TextFile.read(workbook))
                .withMessageContaining("not a text file");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> TextFile.read(folder))
                .withMessageContaining("is a folder");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> TextFile.read(folder.resolve("x")))
                .withMessageContaining("there is no file");
    }

    @Test
    void aColumnOfMostlyTextHasNumberedValues() throws IOException {
        Table table = read("a,b\nOslo,1\n20 - 29,2\n,3\nNA,4\n7,5\nOslo,6\n");

        assertThat(table.texts().get("a")).containsExactly("Oslo", "20 - 29", "NA", "7");
        assertThat(table.columns()).isDeepEqualTo(new double[][] {{0, 1, 2, 3, 0}, {1, 2, 4, 5, 6}});
        assertThat(table.skipped()).isOne();
    }

    @Test
    void aColumnOfMostlyNumbersStopsAtItsBadCell() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> read("a,b\n1,1\ntwo,2\n3,3\n"))
                .withMessageContaining("line 3, column 'a'");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> read("a,b\nx,yes\ny,no\n"))
                .withMessageContaining("line 2, column 'b'");
    }

    private Table read(String text) throws IOException {
        return Table.read(Files.write(folder.resolve("t.csv"), text.getBytes(UTF_8)), List.of("a", "b"));
    }
}
