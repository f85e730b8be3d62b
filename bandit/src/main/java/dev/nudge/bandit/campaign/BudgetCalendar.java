package dev.nudge.bandit.campaign;

import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZoneOffset;

/** Cuts time into budget periods, which begin at midnight in a time zone. */
public record BudgetCalendar(Pricing.Period period, ZoneId zone) {
    public BudgetCalendar {
        zone = zone.normalized();
    }

    /** Numbers the periods in ascending order, by the epoch day of their first day. */
    public long number(long epochMillis) {
        if (period == Pricing.Period.TOTAL) {
            return 0;
        }
        LocalDate day = LocalDate.ofInstant(Instant.ofEpochMilli(epochMillis), zone);
        return day.toEpochDay()
                - switch (period) {
                    case WEEK -> day.getDayOfWeek().ordinal();
                    case MONTH -> day.getDayOfMonth() - 1;
                    default -> 0;
                };
    }

    /** {@code total}, or the date of the period's first day. */
    public String label(long epochMillis) {
        return period == Pricing.Period.TOTAL
                ? "total"
                : LocalDate.ofEpochDay(number(epochMillis)).toString();
    }

    /** When the period of a time ends; {@link Long#MAX_VALUE} for never. */
    public long end(long epochMillis) {
        LocalDate first = LocalDate.ofEpochDay(number(epochMillis));
        return switch (period) {
            case TOTAL -> Long.MAX_VALUE;
            case DAY -> midnight(first.plusDays(1));
            case WEEK -> midnight(first.plusWeeks(1));
            case MONTH -> midnight(first.plusMonths(1));
        };
    }

    /** The share of its period that has passed. A day is 23 or 25 hours long when the clocks change. */
    public double elapsed(long epochMillis) {
        long start = midnight(LocalDate.ofEpochDay(number(epochMillis)));
        return (epochMillis - start) / (double) (end(epochMillis) - start);
    }

    public boolean isUtc() {
        return zone.equals(ZoneOffset.UTC);
    }

    private long midnight(LocalDate day) {
        return day.atStartOfDay(zone).toInstant().toEpochMilli();
    }
}
