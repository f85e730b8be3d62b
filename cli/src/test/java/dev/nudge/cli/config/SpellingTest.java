package dev.nudge.cli.config;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.ZoneId;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SpellingTest {
    private static final List<String> KEYS = List.of("features", "arms", "reward", "policy", "min", "max");

    @ParameterizedTest
    @CsvSource({"rewrad, reward", "Feature, features", "arm, arms", "mxa, max", "maximum, max", "polcy, policy"})
    void aSlipIsCorrected(String typed, String meant) {
        assertThat(Spelling.hint(typed, KEYS)).startsWith("did you mean " + meant + "?");
    }

    @ParameterizedTest
    @ValueSource(strings = {"enabled", "description", "x", ""})
    void aFarGuessIsNotOffered(String typed) {
        assertThat(Spelling.hint(typed, KEYS)).isEqualTo("the choices are features, arms, reward, policy, min, max");
    }

    @Test
    void aLongListIsSearchedButNotShown() {
        assertThat(Spelling.hint("Oslo", ZoneId.getAvailableZoneIds())).isEqualTo("did you mean Europe/Oslo?");
        assertThat(Spelling.hint("head office", ZoneId.getAvailableZoneIds())).isEqualTo("no name like it is known");
    }
}
