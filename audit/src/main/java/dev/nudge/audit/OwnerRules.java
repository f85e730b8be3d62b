package dev.nudge.audit;

import static java.util.Objects.requireNonNull;

import dev.nudge.events.Compensation;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What the owner had set, which the events do not say. The settings topic does.
 *
 * @param upgradedAt from when on promise 13 holds; the first release did not make it
 */
public record OwnerRules(Map<String, OfCampaign> campaigns, long upgradedAt) {
    private static final long FOLLOW_MILLIS = 1000;

    /** @param period {@code TOTAL}, {@code DAY}, {@code WEEK} or {@code MONTH} */
    public record OfCampaign(String period, ZoneId zone, List<Span> spans) {}

    /** Limits that some instance may have decided under, from {@code from} until before {@code until}. */
    public record Span(
            long from,
            long until,
            boolean paused,
            Limits limits,
            @Nullable Range clipped) {}

    /** The range that ratings were clipped to. */
    public record Range(double min, double max) {}

    /** An amount of {@link Long#MAX_VALUE} is no limit. */
    public record Limits(long budgetMicros, boolean paced, long maxOfferMicros, long perAgentMicros) {
        public static final Limits NONE = new Limits(Long.MAX_VALUE, false, Long.MAX_VALUE, Long.MAX_VALUE);

        private Limits orLaxer(Limits other) {
            return new Limits(
                    Math.max(budgetMicros, other.budgetMicros),
                    paced && other.paced,
                    Math.max(maxOfferMicros, other.maxOfferMicros),
                    Math.max(perAgentMicros, other.perAgentMicros));
        }
    }

    /** Spans overlap while instances follow a change, and a limit counts only if all that overlap have it. */
    boolean wasPaused(String campaign, Instant time) {
        List<Span> spans = spans(campaign, time);
        return !spans.isEmpty() && spans.stream().allMatch(Span::paused);
    }

    /** By this time every instance that was running knew that the upgrade had ended. */
    long followedUpgradeAt() {
        return upgradedAt == Long.MAX_VALUE ? upgradedAt : upgradedAt + FOLLOW_MILLIS;
    }

    List<Range> clipped(String campaign, Instant time) {
        return spans(campaign, time).stream()
                .map(Span::clipped)
                .filter(Objects::nonNull)
                .toList();
    }

    Limits limits(String campaign, Instant time) {
        return spans(campaign, time).stream()
                .map(Span::limits)
                .reduce(Limits::orLaxer)
                .orElse(Limits.NONE);
    }

    /** The share of a paced budget that may be committed by the time of an offer. */
    double pacedShare(Compensation offer) {
        OfCampaign rules = requireNonNull(campaigns.get(offer.getCampaign()));
        ZonedDateTime start = LocalDate.parse(periods(offer.getCampaign(), offer.getTimestamp())
                        .iterator()
                        .next())
                .atStartOfDay(rules.zone());
        ZonedDateTime end = start.toLocalDate()
                .plus(1, ChronoUnit.valueOf(rules.period() + "S"))
                .atStartOfDay(rules.zone());
        return Math.min(
                1,
                Duration.between(start.toInstant(), offer.getTimestamp()).toMillis()
                                / (double) Duration.between(start, end).toMillis()
                        + 1.0 / 24);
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
