package dev.nudge.streams.config;

import dev.nudge.bandit.campaign.Campaign;
import java.util.Map;
import java.util.function.BiFunction;

/**
 * The campaigns of a configuration file as text, so that one instance can run what another was given.
 *
 * @param byName each campaign's section, as JSON; a campaign that was built in code has none
 * @param parser builds a campaign from its name and such a text, and reads its catalogue anew
 */
public record CampaignTexts(Map<String, String> byName, BiFunction<String, String, Campaign> parser) {
    public static final CampaignTexts NONE = new CampaignTexts(Map.of(), (name, text) -> {
        throw new RefusedSettingException(
                "this instance has no configuration file, so it cannot take settings from one");
    });

    /** Empty for a campaign that was built in code. */
    public String of(String campaign) {
        return byName.getOrDefault(campaign, "");
    }
}
