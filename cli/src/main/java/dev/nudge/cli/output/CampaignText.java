package dev.nudge.cli.output;

import dev.nudge.bandit.Arm;
import dev.nudge.bandit.Axis;
import dev.nudge.bandit.ContextSpace;
import dev.nudge.bandit.Items;
import dev.nudge.bandit.Policy;
import dev.nudge.bandit.RewardRules;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Control;
import dev.nudge.bandit.campaign.Pricing;
import dev.nudge.bandit.catalogue.Catalogue;
import dev.nudge.streams.decision.DecisionEvents;
import dev.nudge.streams.settings.CellPartitioner;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** What {@code check} says about one campaign. */
public final class CampaignText {
    private CampaignText() {}

    public static List<String> warnings(Campaign campaign, int partitions) {
        List<String> warnings = new ArrayList<>();
        if (campaign.pricing().currency() != null && !campaign.pricing().capsAgents()) {
            warnings.add(campaign.name() + " pays in " + campaign.pricing().currency()
                    + " and has no compensation.perAgent, so one agent can take the whole budget");
        }
        if (partitions > 1 && CellPartitioner.partitionsOf(campaign, partitions).cardinality() == 1) {
            warnings.add(campaign.name()
                    + " uses only one thread, since all its cells lie in one partition; if it needs more, set policy.shards to up to "
                    + partitions);
        }
        if (campaign.options().shards() > partitions) {
            warnings.add(campaign.name() + " has more policy.shards than the " + partitions + " partitions, so it uses "
                    + partitions);
        }
        return warnings;
    }

    public static void print(Campaign campaign, int partitions, PrintWriter out) {
        out.println(campaign.name() + " (" + campaign.policy().type() + ")");
        List<List<String>> rows = new ArrayList<>(List.of(
                List.of("cells", cells(campaign)),
                List.of(
                        "spread",
                        "over "
                                + CellPartitioner.partitionsOf(campaign, partitions)
                                        .cardinality() + " of " + partitions + " partitions"),
                List.of("arms", arms(campaign)),
                List.of("reward", reward(campaign.reward())),
                List.of(
                        "money",
                        campaign.pricing().pays()
                                ? money(campaign.pricing())
                                : "none, since the business chooses the arm")));
        Control control = campaign.control();
        if (control != null) {
            Arm baseline = control.baseline();
            rows.add(List.of(
                    "control",
                    Text.brief(100 * control.share()) + "% of agents get "
                            + (baseline == null
                                    ? "the baseline that each context names"
                                    : baseline.item() != null
                                            ? baseline.item()
                                            : Text.values(DecisionEvents.named(campaign.armNames(), baseline.values())))
                            + (control.share() == 1 ? ", so Nudge only watches and learns" : "")));
        }
        if (campaign.options().random() > 0) {
            rows.add(List.of("random", Text.brief(100 * campaign.options().random()) + "% of decisions"));
        }
        Text.table(out, rows);
    }

    private static String cells(Campaign campaign) {
        List<String> context = new ArrayList<>();
        campaign.contexts()
                .features()
                .forEach(feature ->
                        context.add(feature + " in " + campaign.policy().cellsPerAxis() + " intervals"));
        campaign.contexts().segments().forEach((name, values) -> context.add(name + " " + values));
        return campaign.grid().cells() + (context.isEmpty() ? "" : ": " + String.join("; ", context));
    }

    private static String arms(Campaign campaign) {
        if (campaign.arms() instanceof Items items) {
            return items.names().size() + " items: " + ContextSpace.listed(items.names());
        }
        Policy policy = campaign.policy();
        return (campaign.arms() instanceof Catalogue catalogue ? Text.count(catalogue.size()) + " items, in " : "")
                + (policy.type().equals("uniform") ? policy.arms() + " squares" : "up to " + policy.arms() + " regions")
                + " a cell: "
                + campaign.arms().axes().stream().map(Axis::toString).collect(Collectors.joining("; "));
    }

    private static String reward(RewardRules reward) {
        return Text.brief(reward.min()) + " to " + Text.brief(reward.max()) + (reward.clips() ? " (clipped)" : "")
                + ", the " + lower(reward.aggregation().name()) + " within "
                + lower(reward.window().toString().substring(2))
                + (reward.defaultReward() == null ? "" : ", and silence teaches " + Text.brief(reward.defaultReward()))
                + (reward.declined() == null ? "" : ", and a decline teaches " + Text.brief(reward.declined()));
    }

    private static String money(Pricing pricing) {
        return Text.money(Math.round(pricing.perRewardUnit() * 1e6), pricing.currency())
                + " for each reward unit, largest offer "
                + Text.money(pricing.maxOfferMicros(), pricing.currency()) + ", budget "
                + Text.money(pricing.budgetMicros(), pricing.currency())
                + (pricing.period() == Pricing.Period.TOTAL
                        ? " in total"
                        : " a " + lower(pricing.period().name()))
                + (pricing.calendar().isUtc() ? "" : " in " + pricing.calendar().zone())
                + (pricing.paced() ? ", paced evenly" : "")
                + (pricing.capsAgents()
                        ? ", at most " + Text.money(pricing.perAgentMicros(), pricing.currency()) + " for each agent"
                        : "");
    }

    private static String lower(String text) {
        return text.toLowerCase(Locale.ROOT);
    }
}
