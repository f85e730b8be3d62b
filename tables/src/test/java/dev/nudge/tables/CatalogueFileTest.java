package dev.nudge.tables;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.nudge.bandit.Arm;
import dev.nudge.bandit.catalogue.Catalogue;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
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

    private Catalogue read(String text) throws IOException {
        return CatalogueFile.read(Files.writeString(folder.resolve("items.csv"), text), "sku", List.of("price"));
    }
}
