package dev.nudge.cli.config;

import dev.nudge.bandit.AdaptivePolicy;
import dev.nudge.bandit.ArmSpace;
import dev.nudge.bandit.Axis;
import dev.nudge.bandit.Box;
import dev.nudge.bandit.ContextSpace;
import dev.nudge.bandit.Policy;
import dev.nudge.bandit.RewardRules;
import dev.nudge.bandit.UniformPolicy;
import dev.nudge.bandit.campaign.BudgetCalendar;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Grid;
import dev.nudge.bandit.campaign.Pricing;
import dev.nudge.tables.CatalogueFile;
import java.math.BigDecimal;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Currency;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** One campaign of the configuration file. */
final class CampaignSection {
    private static final BigDecimal MAX_AMOUNT = new BigDecimal("1e12");

    private CampaignSection() {}

    static Campaign read(String name, Setting section) {
        section.allow("features", "segments", "arms", "catalogue", "reward", "policy", "compensation");
        Map<String, List<String>> segments = new HashMap<>();
        section.get("segments").entries().forEach((segment, values) -> {
            if (section.get("features").entries().containsKey(segment)) {
                throw values.error("a feature has this name too; rename one of them");
            }
            segments.put(segment, values.texts());
        });
        ContextSpace contexts = section.get("features")
                .checked(() -> new ContextSpace(axes(section.get("features"), "min", "max"), segments));
        ArmSpace arms = arms(section);
        RewardRules reward = reward(section.get("reward").allow("min", "max", "window", "aggregation", "default"));
        Setting policy = section.get("policy");
        Policy learning = policy.checked(() -> policy(policy, contexts, arms, reward));
        double drift = policy.get("drift").or(0.0, Setting::notNegative);
        Pricing pricing = pricing(section.get("compensation")
                .allow("currency", "perRewardUnit", "maxOffer", "budget", "period", "timeZone", "pacing", "perAgent"));
        return section.checked(() -> new Campaign(name, contexts, arms, reward, learning, drift, pricing));
    }

    private static ArmSpace arms(Setting section) {
        Setting arms = section.get("arms");
        Setting catalogue = section.get("catalogue").allow("file", "id", "features");
        if (arms.isPresent() == catalogue.isPresent()) {
            throw section.error("needs either arms, such as {price: {min: 5, max: 20}}, or a catalogue");
        }
        if (catalogue.isPresent()) {
            return catalogue.checked(() -> CatalogueFile.read(
                    catalogue.get("file").file(),
                    catalogue.get("id").text(),
                    catalogue.get("features").texts()));
        }
        return arms.checked(() -> new Box(axes(arms, "min", "max", "step")));
    }

    private static List<Axis> axes(Setting section, String... keys) {
        List<Axis> axes = new ArrayList<>();
        section.entries()
                .forEach((name, axis) -> axes.add(axis.allow(keys)
                        .checked(() -> new Axis(
                                name,
                                axis.get("min").number(),
                                axis.get("max").number(),
                                axis.get("step").or(0.0, Setting::positive)))));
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
                reward.get("default").optional(Setting::number)));
    }

    private static Policy policy(Setting policy, ContextSpace contexts, ArmSpace arms, RewardRules reward) {
        policy.allow("type", "bonus", "drift", "cellsPerAxis", "horizon", "lipschitz", "psi", "prior");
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

    private static Pricing pricing(Setting money) {
        Currency currency = money.get("currency").optional(CampaignSection::currency);
        for (String limit : List.of("maxOffer", "budget")) {
            if (currency != null && !money.get(limit).isPresent()) {
                throw money.get(limit).error("is needed with a currency; give an amount, or unlimited");
            }
        }
        return money.checked(() -> new Pricing(
                currency,
                money.get("perRewardUnit").or(1.0, Setting::positive),
                money.get("maxOffer").or(Pricing.UNLIMITED, CampaignSection::micros),
                money.get("budget").or(Pricing.UNLIMITED, CampaignSection::micros),
                new BudgetCalendar(
                        Pricing.Period.valueOf(money.get("period")
                                .or("total", period -> period.oneOf("total", "day", "week", "month"))
                                .toUpperCase(Locale.ROOT)),
                        money.get("timeZone").or(ZoneOffset.UTC, CampaignSection::zone)),
                money.get("pacing")
                        .or("none", pacing -> pacing.oneOf("none", "even"))
                        .equals("even"),
                money.get("perAgent").or(Pricing.UNLIMITED, CampaignSection::micros)));
    }

    private static ZoneId zone(Setting name) {
        return ZoneId.getAvailableZoneIds().stream()
                .filter(name.text()::equalsIgnoreCase)
                .findFirst()
                .map(ZoneId::of)
                .orElseThrow(() -> name.error("'" + name.text() + "' is not an IANA time zone such as Europe/Oslo; "
                        + Spelling.hint(name.text(), ZoneId.getAvailableZoneIds())));
    }

    private static Currency currency(Setting code) {
        try {
            return Currency.getInstance(code.text().toUpperCase(Locale.ROOT));
        } catch (IllegalArgumentException e) {
            List<String> codes = Currency.getAvailableCurrencies().stream()
                    .map(Currency::getCurrencyCode)
                    .toList();
            throw code.error("'" + code.text() + "' is not an ISO 4217 code; " + Spelling.hint(code.text(), codes));
        }
    }

    private static long micros(Setting amount) {
        if (amount.text().equalsIgnoreCase("unlimited")) {
            return Pricing.UNLIMITED;
        }
        BigDecimal units = amount.decimal();
        if (units.signum() < 0
                || units.compareTo(MAX_AMOUNT) > 0
                || units.stripTrailingZeros().scale() > 6) {
            throw amount.error("must be unlimited, or from 0 to 1e12 with at most 6 decimals");
        }
        return units.movePointRight(6).longValueExact();
    }
}
