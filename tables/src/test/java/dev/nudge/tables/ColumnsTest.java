package dev.nudge.tables;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ColumnsTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '`', textBlock = """
            "Height, cm",age,y        => Height, cm         => Height, cm
            "Height, cm",age,y        => age,height, CM     => age|height, CM
            Height, cm;Size, W, H;y   => Size, W, H,Height, cm => Size, W, H|Height, cm
            a,b,"a,b"                 => a,b                => a|b
            a,b,"a,b"                 => "a,b", a           => a,b|a
            a,b                       => a,b                => a|b
            a,b                       => a, c               => a|c
            """)
    void aCommaMayBePartOfAName(String header, String typed, String names) throws IOException {
        assertThat(String.join("|", Columns.named(write(header + "\n"), List.of(typed))))
                .isEqualTo(names);
    }

    @ParameterizedTest
    @CsvSource({"none 5 10, true", "1A 2B, true", "red blue, true", "5 NA 10, false", "5% 10%, false"})
    void aFewValuesAreLabelsUnlessAllAreNumbers(String cells, boolean labels) throws IOException {
        assertThat(Columns.holdsLabels(write("a\n" + cells.replace(' ', '\n')), "a", List.of()))
                .isEqualTo(labels);
    }

    private TextFile write(String text) throws IOException {
        return TextFile.open(Files.writeString(folder.resolve("t.csv"), text));
    }
}
