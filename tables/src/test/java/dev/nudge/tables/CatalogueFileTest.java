package dev.nudge.tables;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.nudge.bandit.Arm;
import dev.nudge.bandit.catalogue.Catalogue;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CatalogueFileTest {
    @TempDir
    Path folder;

    @Test
    void keepsIdsAsTheyAreWritten() throws IOException {
        Catalogue catalogue = read("Name;Price;SKU\nmug;4,50;007\npot;19,90;NA\ncup;2;7\n");

        Arm dearest = catalogue.best((low, high) -> high[0]);

        assertThat(catalogue.size()).isEqualTo(3);
        assertThat(dearest.item()).isEqualTo("NA");
        assertThat(dearest.values()).containsExactly(19.9);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '`', textBlock = """
            sku,price~a,1~~b,2~a,3 => line 5: the id 'a' is already in line 2
            sku,price~a,1~b,       => line 3, column 'price': the value is missing
            sku,price~a,1~b,free   => line 3, column 'price': 'free' is not a number
            sku,price~,1           => line 2, column 'sku': the id is empty
            sku,price              => there are no items below the header
            id,price~a,1           => there is no column 'sku'
            """)
    void reportsAnUnusableRowWithItsLine(String text, String message) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> read(text.replace('~', '\n')))
                .withMessageContaining("items.csv: " + message);
    }

    @Test
    void countsEveryFaultInOneRun() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> read("sku,price\na,1\na,\nb,free\n,2\nc,ask\nc,NA\n"))
                .withMessageContainingAll(
                        "line 4, column 'price': 'free'",
                        "line 6, column 'price': 'ask'",
                        "2 rows cannot be read",
                        "3 rows lack an id or a feature",
                        "skipIncomplete: true",
                        "--skip-incomplete");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> read("sku,price\na,1\na,2\nb,3\nb,4\na,5\n"))
                .withMessageContainingAll("line 5: the id 'b' is already in line 4", "3 rows repeat an id");
    }

    @Test
    void skipsIncompleteRowsWhenAskedAndSaysSo() throws IOException {
        Path file = Files.writeString(
                folder.resolve("items.csv"),
                "sku,price,image\nhat,$9.50,1.jpg\nhat,,2.jpg\n,,3.jpg\ncap,$4.00,4.jpg\n");
        List<String> warnings = new ArrayList<>();

        assertThat(CatalogueFile.read(TextFile.open(file), "sku", List.of("price"), true, warnings::add)
                        .size())
                .isEqualTo(2);
        assertThat(warnings).singleElement().asString().contains("skipped 2 rows", "kept 2");
    }

    private Catalogue read(String text) throws IOException {
        return CatalogueFile.read(Files.writeString(folder.resolve("items.csv"), text), "sku", List.of("price"));
    }
}
