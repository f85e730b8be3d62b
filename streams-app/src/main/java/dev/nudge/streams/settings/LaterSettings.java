package dev.nudge.streams.settings;

import dev.nudge.bandit.Axis;
import dev.nudge.bandit.ContextSpace;
import dev.nudge.bandit.Items;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Pricing;
import dev.nudge.streams.budget.Budget;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Finds the settings that the first release does not know. They are refused until an upgrade has ended. */
final class LaterSettings {
    private LaterSettings() {}

    /** @throws RefusedSettingException if the campaign has one, and an instance of the first release stays in the group */
    static void requireUpgraded(Campaign campaign, SettingsWriter writer) {
        List<String> used = of(campaign);
        if (!used.isEmpty()) {
            writer.requireUpgraded("a file with " + String.join(", ", used));
        }
    }

    private static List<String> of(Campaign campaign) {
        Pricing pricing = campaign.pricing();
        List<Axis> axes = Stream.concat(campaign.contexts().features().stream(), campaign.arms().axes().stream())
                .toList();
        Map<String, Boolean> used = new LinkedHashMap<>();
        used.put("perAgent", pricing.capsAgents());
        used.put(
                "pacing, timeZone or a period of a week or a month",
                Budget.of(pricing, 0).version() > 1);
        used.put("compensation: none", !pricing.pays());
        used.put("reward.clip, declined or value", RewardFormat.version(campaign.reward()) > 1);
        used.put("control", campaign.control() != null);
        used.put("policy.random", campaign.options().random() > 0);
        used.put("policy.shards", campaign.options().shards() > 1);
        used.put("items", campaign.arms() instanceof Items);
        used.put("scale or optional", axes.stream().anyMatch(axis -> axis.log() || axis.optional()));
        used.put(
                "a segment value of *",
                campaign.contexts().segments().values().stream()
                        .anyMatch(values -> values.contains(ContextSpace.ANY_VALUE)));
        return used.keySet().stream().filter(used::get).toList();
    }
}
