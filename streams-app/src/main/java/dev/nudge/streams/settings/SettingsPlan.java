package dev.nudge.streams.settings;

import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.streams.config.RefusedSettingException;
import dev.nudge.streams.config.ServiceConfig;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How one campaign of a file differs from what is in force.
 *
 * @param definition null for a campaign that is in force and not in the file
 * @param needReset the differences that only a reset allows
 * @param refused those that nothing allows
 */
public record SettingsPlan(
        String campaign,
        @Nullable Definition definition,
        List<Definition.Difference> differences,
        List<String> needReset,
        List<String> refused) {

    /** One for each campaign of the file, and one for each other that the topic defines. */
    public static List<SettingsPlan> of(ServiceConfig config, SettingsState state) {
        return Stream.concat(
                        config.campaigns().stream().map(Campaign::name),
                        state.names().stream().filter(name -> state.of(name).definition() != null))
                .distinct()
                .map(name -> of(name, config, state.of(name)))
                .toList();
    }

    static SettingsPlan of(String name, ServiceConfig config, InForce inForce) {
        Campaign campaign = config.campaign(name);
        Definition given = campaign == null ? null : Definition.of(campaign, config);
        Layout stored = inForce.layout();
        return given == null || stored == null
                ? new SettingsPlan(name, given, inForce.differences(given), List.of(), List.of())
                : new SettingsPlan(
                        name,
                        given,
                        inForce.differences(given),
                        stored.learningDifferences(given.layout()),
                        stored.fixedDifferences(given.layout()));
    }

    /** Why the campaign cannot be put in force, and the way out; null if it can. */
    public @Nullable String obstacle() {
        if (!refused.isEmpty()) {
            return "campaign " + campaign + ": " + String.join("; ", refused)
                    + ". Its stored spending would mean something else, and a reset keeps spending. Change it back, or give the campaign a new name";
        }
        return needReset.isEmpty()
                ? null
                : "campaign " + campaign + ": " + String.join("; ", needReset)
                        + ". What it has learned would mean something else. Change it back, or start its learning afresh with: nudge reset --config FILE --campaign "
                        + campaign + ". After that, nudge learn --from-outcomes teaches it its past rewards again";
    }

    /** @throws RefusedSettingException naming the obstacle */
    public void requireFit() {
        String obstacle = obstacle();
        if (obstacle != null) {
            throw new RefusedSettingException(obstacle);
        }
    }
}
