package dev.nudge.cli.output;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SpreadsheetTextTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "=1+1",
                "@cmd",
                "-5",
                "+4712345678",
                "007",
                "1e5",
                "1234567890123456",
                "1.10",
                "2030-01-31",
                "3/4",
                "12:30",
                "true",
                "MAR-1",
                "5%",
                "'quoted"
            })
    void anIdThatWouldBeRunOrConvertedGetsAnApostrophe(String id) {
        assertThat(SpreadsheetText.id(id)).isEqualTo("'" + id);
    }

    @ParameterizedTest
    @ValueSource(strings = {"42", "sim-7", "Åse", "a@example.com", "550e8400-e29b-41d4-a716-446655440000"})
    void anyOtherIsLeftAlone(String id) {
        assertThat(SpreadsheetText.id(id)).isEqualTo(id);
    }
}
