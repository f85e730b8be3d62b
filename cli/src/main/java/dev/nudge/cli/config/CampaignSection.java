package dev.nudge.cli.config;

import dev.nudge.bandit.AdaptivePolicy;
import dev.nudge.bandit.Arm;
import dev.nudge.bandit.ArmSpace;
import dev.nudge.bandit.Axis;
import dev.nudge.bandit.Box;
import dev.nudge.bandit.ContextSpace;
import dev.nudge.bandit.Items;
import dev.nudge.bandit.Policy;
import dev.nudge.bandit.RewardRules;
import dev.nudge.bandit.UniformPolicy;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Control;
import dev.nudge.bandit.campaign.Grid;
import dev.nudge.bandit.campaign.PolicyOptions;
import dev.nudge.bandit.campaign.Pricing;
import dev.nudge.streams.config.ServiceConfig;
import dev.nudge.tables.CatalogueFile;
import dev.nudge.tables.TextFile;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/** One campaign of the configuration file. */
final class CampaignSection {
    private static final String ARM_FORM =
            "must be a range of numbers, as in arms: {price: {min: 5, max: 20}}. For named options, write items: [red, blue] in place of arms";
    private static final String FEATURE_FORM =
            "must be a range of numbers, such as {min: 0, max: 30}. For named values, write segments: {colour: [red, blue]}";

    private CampaignSection() {}

    static Campaign read(String name, Setting section) {
        section.allow(
                "features", "segments", "arms", "items", "catalogue", "reward", "policy", "control", "compensation");
        Map<String, List<String>> segments = new HashMap<>();
        section.get("segments").entries().forEach((segment, values) -> {
            if (section.get("features").entries().containsKey(segment)) {
                throw values.error("a feature has this name too; rename one of them");
            }
            segments.put(segment, values.texts());
        });
        ContextSpace contexts = section.get("features")
                .checked(() -> new ContextSpace(
                        axes(section.get("features"), FEATURE_FORM, "min", "max", "scale", "optional"), segments));
        ArmSpace arms = arms(section);
        RewardRules reward = reward(section.get("reward")
                .allow("min", "max", "window", "aggregation", "default", "clip", "declined", "value"));
        Setting policy = section.get("policy");
        Policy learning = policy.checked(() -> policy(policy, contexts, arms, reward));
        PolicyOptions options = policy.checked(() -> new PolicyOptions(
                policy.get("drift").optional(Setting::notNegative),
                policy.get("random").or(0.0, Setting::share),
                policy.get("shards").or(1, shards -> (int) shards.whole(1, ServiceConfig.MAX_PARTITIONS))));
        Pricing pricing = CompensationSection.read(section.get("compensation"));
        Control control = section.get("control").optional(given -> control(given.allow("share", "arm", "item"), arms));
        return section.checked(() -> new Campaign(name, contexts, arms, reward, learning, options, pricing, control));
    }

    private static Control control(Setting control, ArmSpace arms) {
        Setting baseline = control.get(arms instanceof Box ? "arm" : "item");
        Setting other = control.get(arms instanceof Box ? "item" : "arm");
        if (other.isPresent()) {
            throw other.error(
                    arms instanceof Box
                            ? "this campaign has arms, so give arm, such as {hour: 18}"
                            : "this campaign has items, so give item");
        }
        return new Control(
                control.get("share").share(), baseline.optional(given -> given.checked(() -> baseline(given, arms))));
    }

    private static Arm baseline(Setting baseline, ArmSpace arms) {
        if (!(arms instanceof Box)) {
            return arms.arm(Map.of(), baseline.text());
        }
        Map<String, Double> values = new HashMap<>();
        baseline.allow(arms.axes().stream().map(Axis::name).toArray(String[]::new))
                .entries()
                .forEach((name, value) -> values.put(name, value.number()));
        return arms.arm(values, null);
    }

    private static ArmSpace arms(Setting section) {
        Setting arms = section.get("arms");
        Setting catalogue = section.get("catalogue").allow("file", "id", "features", "skipIncomplete");
        Setting items = section.get("items");
        if (Stream.of(arms, items, catalogue).filter(Setting::isPresent).count() != 1) {
            throw section.error(
                    "needs either arms, such as {price: {min: 5, max: 20}}, or items, such as [standard, express], or a catalogue");
        }
        if (items.isPresent()) {
            return items.checked(() -> new Items(items.texts()));
        }
        if (arms.isList()) {
            throw arms.error(ARM_FORM);
        }
        if (catalogue.isPresent()) {
            return catalogue.checked(() -> CatalogueFile.read(
                    TextFile.open(catalogue.get("file").file()),
                    catalogue.get("id").text(),
                    catalogue.get("features").texts(),
                    catalogue.get("skipIncomplete").or(false, Setting::flag),
                    LoggerFactory.getLogger(CampaignSection.class)::warn));
        }
        return arms.checked(() -> new Box(axes(arms, ARM_FORM, "min", "max", "step", "scale")));
    }

    /** @param form what to say where there is no range */
    private static List<Axis> axes(Setting section, String form, String... keys) {
        List<Axis> axes = new ArrayList<>();
        section.entries().forEach((name, axis) -> {
            if (!axis.isSection()) {
                throw axis.error(form);
            }
            axes.add(axis.allow(keys)
                    .checked(() -> new Axis(
                            name,
                            axis.get("min").number(),
                            axis.get("max").number(),
                            axis.get("step").or(0.0, Setting::positive),
                            axis.get("scale")
                                    .or("linear", scale -> scale.oneOf("linear", "log"))
                                    .equals("log"),
                            axis.get("optional").or(false, Setting::flag))));
        });
        return axes;
    }

    private static RewardRules reward(Setting reward) {
        return reward.checked(() -> new RewardRules(
                reward.get("min").or(0.0, Setting::number),
                reward.get("max").or(1.0, Setting::number),
                reward.get("window")
                        .or(RewardRules.DEFAULT_WINDOW, window -> window.checked(() -> Durations.parse(window.text()))),
                RewardRules.Aggregation.valueOf(reward.get("aggregation")
                        .or("first", how -> how.oneOf("first", "sum"))
                        .toUpperCase(Locale.ROOT)),
                reward.get("default").optional(Setting::number),
                reward.get("clip").or(false, Setting::flag),
                reward.get("declined").optional(Setting::number),
                reward.get("value").optional(Setting::positive)));
    }

    private static Policy policy(Setting policy, ContextSpace contexts, ArmSpace arms, RewardRules reward) {
        policy.allow(
                "type", "bonus", "drift", "random", "shards", "cellsPerAxis", "horizon", "lipschitz", "psi", "prior");
        String type = policy.get("type").or("adaptive", setting -> setting.oneOf("adaptive", "uniform"));
        for (String foreign :
                type.equals("uniform") ? List.of("cellsPerAxis") : List.of("horizon", "lipschitz", "psi", "prior")) {
            if (policy.get(foreign).isPresent()) {
                throw policy.get(foreign)
                        .error("the " + type + " policy does not take this; remove it, or change type");
            }
        }
        double bonus = policy.get("bonus").or(reward.max() - reward.min(), Setting::notNegative);
        if (type.equals("adaptive")) {
            int cells = policy.get("cellsPerAxis")
                    .or(AdaptivePolicy.defaultCellsPerAxis(contexts), n -> (int) n.whole(1, Grid.MAX_CELLS));
            return new AdaptivePolicy(contexts, arms, reward, cells, bonus);
        }
        double paperPsi = UniformPolicy.psi(
                policy.get("horizon").or(20_000L, horizon -> horizon.whole(2, 1_000_000_000_000_000L)),
                policy.get("lipschitz").or(1.0, Setting::positive),
                contexts.features().size() + arms.axes().size());
        return new UniformPolicy(
                contexts,
                arms,
                reward,
                policy.get("psi").or(paperPsi, Setting::positive),
                bonus,
                policy.get("prior").optional(Setting::number));
    }
}
