package dev.nudge.streams.settings;

import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What has changed in one campaign, for its owner, and which limits held when, for the audit. */
public final class SettingsHistory {
    private static final int MAX_CHANGES = 1000;

    /** @param by the command, route or start that made it */
    public record Change(Instant at, String by, Definition.Difference difference) {
        String words() {
            return switch (difference.setting()) {
                        case "paused" -> "true".equals(difference.to()) ? "is paused" : "is resumed";
                        case "reset" -> "is reset";
                        case "campaign" -> "is " + difference.to();
                        default -> "has changed, " + difference;
                    }
                    + " (by " + by + ")";
        }
    }

    /**
     * Settings that some instance may have decided under from {@code from} until before {@code until}.
     *
     * @param definition null where the topic does not say
     * @param until {@link Long#MAX_VALUE} until every instance has confirmed later ones
     */
    public record Span(
            long from, long until, boolean paused, @Nullable Definition definition) {}

    private record Step(long offset, Span span) {}

    private final Deque<Change> changes = new ArrayDeque<>();
    private final List<Step> steps = new ArrayList<>(List.of(new Step(-1, new Span(0, Long.MAX_VALUE, false, null))));

    void add(long time, String by, List<Definition.Difference> differences) {
        differences.forEach(difference -> changes.addFirst(new Change(Instant.ofEpochMilli(time), by, difference)));
        while (changes.size() > MAX_CHANGES) {
            changes.removeLast();
        }
    }

    void limitsAre(InForce now, long offset, long time) {
        Span latest = steps.get(steps.size() - 1).span();
        if (latest.paused() != now.paused() || !Objects.equals(latest.definition(), now.definition())) {
            steps.add(new Step(offset, new Span(time, Long.MAX_VALUE, now.paused(), now.definition())));
        }
    }

    void confirmed(long offset, long time) {
        for (int i = steps.size() - 2; i >= 0 && steps.get(i).span().until() == Long.MAX_VALUE; i--) {
            Span span = steps.get(i).span();
            if (steps.get(i + 1).offset() <= offset) {
                steps.set(
                        i,
                        new Step(steps.get(i).offset(), new Span(span.from(), time, span.paused(), span.definition())));
            }
        }
    }

    /** Newest first. */
    List<Change> changes() {
        return List.copyOf(changes);
    }

    List<Span> spans() {
        return steps.stream().map(Step::span).toList();
    }
}
