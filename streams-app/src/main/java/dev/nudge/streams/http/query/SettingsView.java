package dev.nudge.streams.http.query;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.nudge.bandit.Arm;
import dev.nudge.bandit.ArmSpace;
import dev.nudge.bandit.Axis;
import dev.nudge.bandit.Items;
import dev.nudge.bandit.RewardRules;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Control;
import dev.nudge.bandit.campaign.Pricing;
import dev.nudge.bandit.catalogue.Catalogue;
import dev.nudge.streams.decision.DecisionEvents;
import dev.nudge.streams.http.response.Json;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A campaign's settings, as the API shows them. */
public final class SettingsView {
    private SettingsView() {}

    static ObjectNode json(Campaign campaign) {
        ObjectNode json = Json.object();
        axes(json.putObject("features"), campaign.contexts().features());
        json.set("segments", Json.of(campaign.contexts().segments()));
        axes(json.putObject("arms"), campaign.arms().axes());
        json.put("items", itemCount(campaign.arms()));
        json.set("itemNames", Json.of(campaign.arms() instanceof Items items ? items.names() : List.of()));
        RewardRules reward = campaign.reward();
        json.putObject("reward")
                .put("min", reward.min())
                .put("max", reward.max())
                .put("window", reward.window().toString())
                .put("aggregation", reward.aggregation().name().toLowerCase(Locale.ROOT))
                .put("default", reward.defaultReward())
                .put("clip", reward.clips())
                .put("declined", reward.declined())
                .put("value", campaign.rewardValue());
        json.putObject("policy")
                .put("type", campaign.policy().type())
                .put("cellsPerAxis", campaign.policy().cellsPerAxis())
                .put("drift", campaign.drift())
                .put("random", campaign.options().random())
                .put("shards", campaign.options().shards());
        Control control = campaign.control();
        json.set("control", control == null ? json.nullNode() : control(campaign, control));
        Pricing pricing = campaign.pricing();
        json.putObject("compensation")
                .put("currency", Objects.toString(pricing.currency(), null))
                .put("pays", pricing.pays())
                .put("perRewardUnit", pricing.perRewardUnit())
                .put("maxOfferMicros", DecisionEvents.limit(pricing.maxOfferMicros()))
                .put("budgetMicros", DecisionEvents.limit(pricing.budgetMicros()))
                .put("period", pricing.period().name().toLowerCase(Locale.ROOT))
                .put(
                        "timeZone",
                        pricing.calendar().isUtc()
                                ? "UTC"
                                : pricing.calendar().zone().getId())
                .put("pacing", pricing.paced() ? "even" : "none")
                .put("perAgentMicros", DecisionEvents.limit(pricing.perAgentMicros()));
        return json.put("cells", campaign.grid().cells());
    }

    /** Null for a box. */
    public static @Nullable Integer itemCount(ArmSpace arms) {
        if (arms instanceof Items items) {
            return items.names().size();
        }
        return arms instanceof Catalogue catalogue ? (Integer) catalogue.size() : null;
    }

    private static ObjectNode control(Campaign campaign, Control control) {
        Arm baseline = control.baseline();
        return Json.object()
                .put("share", control.share())
                .put("item", baseline == null ? null : baseline.item())
                .set(
                        "arm",
                        Json.of(
                                baseline == null
                                        ? Map.of()
                                        : DecisionEvents.named(campaign.armNames(), baseline.values())));
    }

    private static void axes(ObjectNode json, List<Axis> axes) {
        for (Axis axis : axes) {
            ObjectNode range =
                    json.putObject(axis.name()).put("min", axis.min()).put("max", axis.max());
            if (axis.step() > 0) {
                range.put("step", axis.step());
            }
            if (axis.log()) {
                range.put("scale", "log");
            }
            if (axis.optional()) {
                range.put("optional", true);
            }
        }
    }
}
