package dev.nudge.cli.config;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Durations as people write them: {@code 500ms}, {@code 10s}, {@code 1h30m}, {@code 7d}. */
public final class Durations {
    private static final Pattern PART = Pattern.compile("\\G\\s*(\\d{1,9}(?:\\.\\d{1,9})?)\\s*(ms|s|m|h|d)");
    private static final Map<String, Long> MILLIS =
            Map.of("ms", 1L, "s", 1000L, "m", 60_000L, "h", 3_600_000L, "d", 86_400_000L);

    private static final int MAX_DAYS = 3650;

    private Durations() {}

    /** @throws IllegalArgumentException if it is not one */
    public static Duration parse(String text) {
        Matcher part = PART.matcher(text);
        double millis = 0;
        int end = 0;
        while (part.find()) {
            millis += Double.parseDouble(part.group(1)) * requireNonNull(MILLIS.get(part.group(2)));
            end = part.end();
        }
        if (end == 0 || !text.substring(end).isBlank()) {
            throw new IllegalArgumentException(
                    "'" + text + "' is not a duration; write it like 500ms, 30s, 10m, 2h or 7d");
        }
        if (millis > Duration.ofDays(MAX_DAYS).toMillis()) {
            throw new IllegalArgumentException("'" + text + "' is more than " + MAX_DAYS + " days");
        }
        return Duration.ofMillis(Math.round(millis));
    }
}
