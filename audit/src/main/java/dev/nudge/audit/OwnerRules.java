package dev.nudge.audit;

import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * What the owner had set, which the events do not say. The settings topic does.
 *
 * @param upgradedAt from when on promise 13 holds; the first release did not make it
 */
public record OwnerRules(Map<String, OfCampaign> campaigns, long upgradedAt) {
    /** @param period {@code TOTAL}, {@code DAY}, {@code WEEK} or {@code MONTH} */
    public record OfCampaign(String period, ZoneId zone, List<Span> spans) {}

    /** Limits that some instance may have decided under, from {@code from} until before {@code until}. */
    public record Span(long from, long until, boolean paused, long perAgentMicros) {}

    /** Spans overlap while instances follow a change, and a limit counts only if all that overlap have it. */
    boolean wasPaused(String campaign, Instant time) {
        List<Span> spans = spans(campaign, time);
        return !spans.isEmpty() && spans.stream().allMatch(Span::paused);
    }

    /** {@link Long#MAX_VALUE} for none. */
    long perAgentMicros(String campaign, Instant time) {
        return spans(campaign, time).stream()
                .mapToLong(Span::perAgentMicros)
                .max()
                .orElse(Long.MAX_VALUE);
    }

    /** The labels that an offer of this time may have as its period. */
    Set<String> periods(String campaign, Instant time) {
        OfCampaign rules = campaigns.get(campaign);
        LocalDate day = LocalDate.ofInstant(time, rules == null ? ZoneOffset.UTC : rules.zone());
        return switch (rules == null ? "" : rules.period()) {
            case "TOTAL" -> Set.of("total");
            case "DAY" -> Set.of(day.toString());
            case "WEEK" -> Set.of(day.with(DayOfWeek.MONDAY).toString());
            case "MONTH" -> Set.of(day.withDayOfMonth(1).toString());
            default -> Set.of("total", day.toString());
        };
    }

    private List<Span> spans(String campaign, Instant time) {
        OfCampaign rules = campaigns.get(campaign);
        long millis = time.toEpochMilli();
        return rules == null
                ? List.of()
                : rules.spans().stream()
                        .filter(span -> span.from() <= millis && millis < span.until())
                        .toList();
    }
}
