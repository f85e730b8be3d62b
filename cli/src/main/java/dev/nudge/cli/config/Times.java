package dev.nudge.cli.config;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A point in time as people write it. */
public final class Times {
    private static final Pattern DATE_AND_TIME =
            Pattern.compile("(\\d{4}-\\d\\d-\\d\\d)(?:[T ](\\d\\d:\\d\\d[\\d:.]*) ?(Z|[+-]\\d\\d(?::?\\d\\d)?)?)?");

    private Times() {}

    /**
     * Takes a date, a time in RFC 3339, or a duration before now. A time with no zone is in UTC, like those that Nudge prints.
     *
     * @throws IllegalArgumentException if it is none of those
     */
    public static Instant parse(String text) {
        Matcher time = DATE_AND_TIME.matcher(text.strip().toUpperCase(Locale.ROOT));
        try {
            return time.matches()
                    ? LocalDate.parse(time.group(1))
                            .atTime(LocalTime.parse(Objects.requireNonNullElse(time.group(2), "00:00")))
                            .toInstant(ZoneOffset.of(Objects.requireNonNullElse(time.group(3), "Z")))
                    : Instant.now().minus(Durations.parse(text));
        } catch (DateTimeException | IllegalArgumentException e) {
            throw new IllegalArgumentException(
                    "'" + text
                            + "' is not a time; write it like 2030-01-31, 2030-01-31T18:00:00Z, or 2h for two hours ago",
                    e);
        }
    }
}
