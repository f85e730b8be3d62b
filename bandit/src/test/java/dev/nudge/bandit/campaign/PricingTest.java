package dev.nudge.bandit.campaign;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Currency;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PricingTest {
    @ParameterizedTest
    @CsvSource({"EUR, 0, 0", "EUR, 0.001, 10000", "JPY, 0.6, 2000000", "KWD, 0.0006, 2000", ", 0.0000011, 2"})
    void anOfferIsRoundedUpToTheSmallestCoin(String currency, double gap, long micros) {
        assertThat(atTwo(currency).offerMicros(gap)).isEqualTo(micros);
    }

    @Test
    void binaryNoiseCostsNoCent() {
        assertThat(atTwo("EUR").offerMicros(4.2 - 4.0)).isEqualTo(400_000);
    }

    @Test
    void aHugeGapDoesNotOverflow() {
        assertThat(atTwo("JPY").offerMicros(1e300)).isGreaterThan(1L << 61);
    }

    private static Pricing atTwo(String currency) {
        return new Pricing(
                currency == null ? null : Currency.getInstance(currency),
                2,
                Pricing.UNLIMITED,
                Pricing.UNLIMITED,
                Pricing.Period.TOTAL);
    }
}
