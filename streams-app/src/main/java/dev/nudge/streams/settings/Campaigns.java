package dev.nudge.streams.settings;

import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Pricing;
import dev.nudge.schemas.DeadLetter.Code;
import dev.nudge.streams.budget.Budget;
import dev.nudge.streams.messaging.Refusal;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** The campaigns that this instance runs. */
public final class Campaigns {
    private final Map<String, Running> byName = new LinkedHashMap<>();
    private final int partitions;

    /** @param layout the digest of its {@link Layout} */
    public record Running(Campaign campaign, long layout, Budget budget) {}

    /** @param budgetRevisions how often each campaign's budget has been changed */
    public Campaigns(List<Campaign> campaigns, int partitions, ToLongFunction<Campaign> budgetRevisions) {
        this.partitions = partitions;
        for (Campaign campaign : campaigns) {
            Pricing pricing = campaign.pricing();
            Budget budget = new Budget(pricing.budgetMicros(), pricing.period(), budgetRevisions.applyAsLong(campaign));
            byName.put(
                    campaign.name(),
                    new Running(campaign, Layout.of(campaign, partitions).digest(), budget));
        }
    }

    public int partitions() {
        return partitions;
    }

    public Collection<Running> all() {
        return byName.values();
    }

    public @Nullable Running find(String name) {
        return byName.get(name);
    }

    public Running get(String name) {
        Running running = byName.get(name);
        if (running == null) {
            throw new Refusal(Code.UNKNOWN_CAMPAIGN, "there is no campaign '" + name + "'");
        }
        return running;
    }
}
