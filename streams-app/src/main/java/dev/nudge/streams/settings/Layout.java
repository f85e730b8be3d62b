package dev.nudge.streams.settings;

import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Pricing;
import dev.nudge.streams.store.ByteReader;
import dev.nudge.streams.store.ByteWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;

/**
 * The settings that give a campaign's stored numbers their meaning, in words and under their names.
 *
 * @param learning those of its statistics, which a reset may change
 * @param fixed those of its spending and of where its state lies, which nothing may change
 */
public record Layout(Map<String, String> learning, Map<String, String> fixed) {
    public static Layout of(Campaign campaign, int partitions) {
        Pricing pricing = campaign.pricing();
        Map<String, String> learning = new LinkedHashMap<>();
        learning.put("features", campaign.contexts().features().toString());
        learning.put("segments", campaign.segmentNames().toString());
        learning.put("arms", campaign.arms().layout());
        learning.put("policy.type", campaign.policy().type());
        learning.put("policy (the grid)", campaign.policy().layout());
        Map<String, String> fixed = new LinkedHashMap<>();
        fixed.put("topics.partitions", String.valueOf(partitions));
        fixed.put("compensation.currency", Objects.toString(pricing.currency(), "none"));
        fixed.put("compensation.period", pricing.period().name().toLowerCase(Locale.ROOT));
        return new Layout(learning, fixed);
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
