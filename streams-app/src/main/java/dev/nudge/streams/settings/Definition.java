package dev.nudge.streams.settings;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.nudge.bandit.RewardRules;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Pricing;
import dev.nudge.bandit.internal.StoredFormatException;
import dev.nudge.streams.config.ServiceConfig;
import dev.nudge.streams.store.ByteReader;
import dev.nudge.streams.store.ByteWriter;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All the settings of one campaign, as the settings topic keeps them. The fields beside the text repeat what a reader
 * needs without building the campaign.
 *
 * @param text its section of the file as JSON; empty for a campaign that was built in code
 */
public record Definition(
        String text,
        Layout layout,
        long budgetMicros,
        boolean paced,
        long maxOfferMicros,
        long perAgentMicros,
        RewardRules reward,
        int shards) {
    private static final ObjectMapper JSON = new ObjectMapper();

    /** One setting that differs. Null stands for a setting that is left to its default. */
    public record Difference(
            String setting, @Nullable String from, @Nullable String to) {
        @Override
        public String toString() {
            return setting + ": " + Objects.requireNonNullElse(from, "(not set)") + " -> "
                    + Objects.requireNonNullElse(to, "(not set)");
        }
    }

    public static Definition of(Campaign campaign, ServiceConfig config) {
        Pricing pricing = campaign.pricing();
        return new Definition(
                config.texts().of(campaign.name()),
                Layout.of(campaign, config.partitions()),
                // A budget reaches every partition at once, so an instance that has yet to follow stops paying too.
                pricing.pays() ? pricing.budgetMicros() : 0,
                pricing.paced(),
                pricing.maxOfferMicros(),
                pricing.perAgentMicros(),
                campaign.reward(),
                campaign.options().shards());
    }

    /** All that the first release records of a start. */
    static Definition ofFirstRelease(Layout layout, long budgetMicros) {
        return new Definition(
                "", layout, budgetMicros, false, Pricing.UNLIMITED, Pricing.UNLIMITED, new RewardRules(0, 1), 1);
    }

    Definition withBudget(long micros) {
        return new Definition(text, layout, micros, paced, maxOfferMicros, perAgentMicros, reward, shards);
    }

    /** @param before with {@code after}, null for a campaign that is not there */
    static List<Difference> differences(@Nullable Definition before, @Nullable Definition after) {
        if (before == null || after == null) {
            return before == null && after == null
                    ? List.of()
                    : List.of(new Difference(
                            "campaign", before == null ? null : "in force", after == null ? "removed" : "in force"));
        }
        boolean textsKnown = !before.text.isEmpty() && !after.text.isEmpty();
        Map<String, String> from = textsKnown ? before.values() : before.limits();
        Map<String, String> to = textsKnown ? after.values() : after.limits();
        return Stream.concat(from.keySet().stream(), to.keySet().stream())
                .distinct()
                .filter(setting -> !isSame(from.get(setting), to.get(setting)))
                .map(setting -> new Difference(setting, from.get(setting), to.get(setting)))
                .toList();
    }

    /** Whether the two would run alike. */
    static boolean isSame(@Nullable Definition one, @Nullable Definition other) {
        return differences(one, other).isEmpty() && (one == null || other == null || one.layout.equals(other.layout));
    }

    /** An amount in currency units, as a file would give it. */
    private static String amount(long micros) {
        return micros == Pricing.UNLIMITED
                ? "unlimited"
                : BigDecimal.valueOf(micros, 6).stripTrailingZeros().toPlainString();
    }

    private static boolean isSame(@Nullable String one, @Nullable String other) {
        try {
            return Objects.equals(one, other)
                    || (one != null && other != null && new BigDecimal(one).compareTo(new BigDecimal(other)) == 0);
        } catch (NumberFormatException notNumbers) {
            return false;
        }
    }

    /** What can be compared without a text. */
    private Map<String, String> limits() {
        return new TreeMap<>(Map.of(
                "compensation.budget",
                amount(budgetMicros),
                "compensation.pacing",
                paced ? "even" : "none",
                "compensation.perAgent",
                amount(perAgentMicros)));
    }

    private Map<String, String> values() {
        Map<String, String> values = new LinkedHashMap<>();
        try {
            flatten("", JSON.readTree(text), values);
        } catch (JacksonException e) {
            throw new StoredFormatException("a campaign's definition is damaged: it is not JSON");
        }
        values.putIfAbsent("compensation.budget", amount(budgetMicros));
        return values;
    }

    private static void flatten(String path, JsonNode json, Map<String, String> values) {
        if (json.isObject()) {
            json.properties()
                    .forEach(entry ->
                            flatten(path + (path.isEmpty() ? "" : ".") + entry.getKey(), entry.getValue(), values));
        } else {
            values.put(path, json.isArray() ? json.toString() : json.asText());
        }
    }

    void write(ByteWriter out) {
        layout.write(out.text(text));
        out.number(budgetMicros).flag(paced).number(maxOfferMicros).number(perAgentMicros);
        RewardFormat.write(out, reward, 2).number(shards);
    }

    static Definition read(ByteReader in) {
        return new Definition(
                in.text(),
                Layout.read(in),
                in.number(),
                in.flag(),
                in.number(),
                in.number(),
                RewardFormat.read(in),
                (int) in.number());
    }
}
