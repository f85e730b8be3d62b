package dev.nudge.bandit.campaign;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.time.ZoneId;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BudgetCalendarTest {
    @ParameterizedTest
    @CsvSource({
        "DAY, Europe/Oslo, 2030-03-30T22:59:59Z, 2030-03-30, 2030-03-30T23:00:00Z",
        // The clocks go forward on this day, and back on the next one listed.
        "DAY, Europe/Oslo, 2030-03-30T23:00:00Z, 2030-03-31, 2030-03-31T22:00:00Z",
        "DAY, Europe/Oslo, 2030-10-26T22:00:00Z, 2030-10-27, 2030-10-27T23:00:00Z",
        // This day had no midnight.
        "DAY, America/Sao_Paulo, 2018-11-04T02:59:59Z, 2018-11-03, 2018-11-04T03:00:00Z",
        "WEEK, UTC, 2030-01-06T23:59:59Z, 2029-12-31, 2030-01-07T00:00:00Z",
        "WEEK, Pacific/Auckland, 2030-01-06T11:00:00Z, 2030-01-07, 2030-01-13T11:00:00Z",
        "MONTH, America/New_York, 2028-03-01T04:59:59Z, 2028-02-01, 2028-03-01T05:00:00Z"
    })
    void aPeriodRunsFromOneLocalMidnightToAnother(
            Pricing.Period period, ZoneId zone, Instant time, String label, Instant end) {
        BudgetCalendar calendar = new BudgetCalendar(period, zone);
        long last = end.toEpochMilli() - 1;
        assertThat(calendar.label(time.toEpochMilli())).isEqualTo(label).isEqualTo(calendar.label(last));
        assertThat(calendar.end(time.toEpochMilli())).isEqualTo(end.toEpochMilli());
        assertThat(calendar.number(last + 1)).isGreaterThan(calendar.number(last));
        assertThat(calendar.elapsed(last)).isBetween(0.999999, 1.0);
        assertThat(calendar.elapsed(last + 1)).isZero();
    }
}
