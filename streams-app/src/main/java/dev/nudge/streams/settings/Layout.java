package dev.nudge.streams.settings;

import dev.nudge.bandit.campaign.BudgetCalendar;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Pricing;
import dev.nudge.streams.store.ByteReader;
import dev.nudge.streams.store.ByteWriter;
import java.time.ZoneId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * The settings that give a campaign's stored numbers their meaning, in words and under their names.
 *
 * @param learning those of its statistics, which a reset may change
 * @param fixed those of its spending and of where its state lies, which nothing may change. A campaign that pays nobody has no settings
 *     of spending, and so fits any.
 */
public record Layout(Map<String, String> learning, Map<String, String> fixed) {
    private static final String PARTITIONS = "topics.partitions";
    private static final String PERIOD = "compensation.period";
    private static final String TIME_ZONE = "compensation.timeZone";

    public static Layout of(Campaign campaign, int partitions) {
        Pricing pricing = campaign.pricing();
        Map<String, String> learning = new LinkedHashMap<>();
        learning.put("features", campaign.contexts().features().toString());
        learning.put("segments", campaign.segmentNames().toString());
        learning.put("arms", campaign.arms().layout());
        learning.put("policy.type", campaign.policy().type());
        learning.put("policy (the grid)", campaign.policy().layout());
        Map<String, String> fixed = new LinkedHashMap<>();
        fixed.put(PARTITIONS, String.valueOf(partitions));
        if (!pricing.pays()) {
            return new Layout(learning, fixed);
        }
        fixed.put("compensation.currency", Objects.toString(pricing.currency(), "none"));
        fixed.put(PERIOD, pricing.period().name().toLowerCase(Locale.ROOT));
        if (!pricing.calendar().isUtc()) {
            fixed.put(TIME_ZONE, pricing.calendar().zone().getId());
        }
        return new Layout(learning, fixed);
    }

    /** The calendar that its periods follow. */
    public BudgetCalendar calendar() {
        return new BudgetCalendar(
                Pricing.Period.valueOf(fixed.getOrDefault(PERIOD, "total").toUpperCase(Locale.ROOT)),
                ZoneId.of(value(fixed, TIME_ZONE)));
    }

    /** The differences that only a reset allows. */
    List<String> learningDifferences(Layout given) {
        return differences(learning, given.learning);
    }

    /** The differences that nothing allows. */
    List<String> fixedDifferences(Layout given) {
        return fixed.containsKey(PERIOD) && given.fixed.containsKey(PERIOD)
                ? differences(fixed, given.fixed)
                : differences(
                        Map.of(PARTITIONS, value(fixed, PARTITIONS)),
                        Map.of(PARTITIONS, value(given.fixed, PARTITIONS)));
    }

    boolean fits(Layout given) {
        return learningDifferences(given).isEmpty() && fixedDifferences(given).isEmpty();
    }

    /** What is stored once a campaign with another layout is in force. What it spent earlier keeps its meaning. */
    Layout followedBy(Layout given) {
        return given.fixed.containsKey(PERIOD) ? given : new Layout(given.learning, fixed);
    }

    /** Each setting that differs, as "x was a and is now b". */
    private static List<String> differences(Map<String, String> stored, Map<String, String> given) {
        return Stream.concat(stored.keySet().stream(), given.keySet().stream())
                .distinct()
                .filter(setting -> !value(stored, setting).equals(value(given, setting)))
                .map(setting -> setting + " was " + value(stored, setting) + " and is now " + value(given, setting))
                .toList();
    }

    /** A setting that the first release lacked is left out while it has its default, so that old layouts still fit. */
    private static String value(Map<String, String> settings, String name) {
        return settings.getOrDefault(name, name.equals(TIME_ZONE) ? "UTC" : "not set");
    }

    /** Part of every statistics key, so instances that disagree about the layout never touch each other's. */
    public long digest() {
        return new ByteWriter().texts(List.copyOf(learning.values())).digest();
    }

    void write(ByteWriter out) {
        for (Map<String, String> settings : List.of(learning, fixed)) {
            out.number(settings.size());
            settings.forEach((name, value) -> out.text(name).text(value));
        }
    }

    static Layout read(ByteReader in) {
        return new Layout(settings(in), settings(in));
    }

    private static Map<String, String> settings(ByteReader in) {
        Map<String, String> settings = new LinkedHashMap<>();
        for (int i = in.length(); i > 0; i--) {
            settings.put(in.text(), in.text());
        }
        return settings;
    }
}
