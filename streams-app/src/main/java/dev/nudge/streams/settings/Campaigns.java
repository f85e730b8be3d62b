package dev.nudge.streams.settings;

import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Cell;
import dev.nudge.bandit.campaign.Grid;
import dev.nudge.bandit.campaign.Pricing;
import dev.nudge.events.Context;
import dev.nudge.events.Reward;
import dev.nudge.schemas.DeadLetter.Code;
import dev.nudge.schemas.Limits;
import dev.nudge.streams.budget.Budget;
import dev.nudge.streams.decision.DecisionId;
import dev.nudge.streams.messaging.Refusal;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** The campaigns that this instance runs, and the checks that need no state. */
public final class Campaigns {
    private final Map<String, Running> byName = new LinkedHashMap<>();
    private final int partitions;

    /** @param layout the digest of its {@link Layout} */
    public record Running(Campaign campaign, long layout, Budget budget) {}

    /** A valid context, and where it goes. */
    public record Route(Running running, Grid.Snapped snapped, int partition) {}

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

    /** Neighbouring squares go to neighbouring partitions, so that even a few cells spread evenly. */
    public int partition(String campaign, Cell cell) {
        return Math.floorMod(31L * campaign.hashCode() + cell.segments().hashCode() + cell.square(), partitions);
    }

    /** @throws Refusal if the context cannot be used */
    public Route route(Context context) {
        Running running = get(context.getCampaign());
        if (context.getEventId().isEmpty()) {
            throw new Refusal(Code.BAD_CONTEXT, "eventId is empty");
        }
        requireShort(Code.BAD_CONTEXT, "eventId", context.getEventId());
        requireShort(Code.BAD_CONTEXT, "agentId", context.getAgentId());
        try {
            Grid.Snapped snapped = running.campaign().grid().snap(context.getFeatures(), context.getSegments());
            return new Route(running, snapped, partition(context.getCampaign(), snapped.cell()));
        } catch (IllegalArgumentException e) {
            throw new Refusal(Code.BAD_CONTEXT, e.getMessage());
        }
    }

    /** @throws Refusal if the reward can be seen to be wrong without its decision */
    public DecisionId route(Reward reward) {
        DecisionId id = DecisionId.parse(reward.getDecisionId());
        if (id == null || id.partition() >= partitions) {
            throw new Refusal(Code.UNKNOWN_DECISION, "decisionId is not one that Nudge made");
        }
        requireShort(Code.BAD_REWARD, "rewardId", reward.getRewardId());
        if (reward.getAccepted() && reward.getReward() != null && !Double.isFinite(reward.getReward())) {
            throw new Refusal(Code.BAD_REWARD, "reward is not a finite number");
        }
        return id;
    }

    private static void requireShort(Code code, String field, @Nullable String id) {
        if (id != null && id.codePointCount(0, id.length()) > Limits.ID_CHARACTERS) {
            throw new Refusal(code, field + " is longer than " + Limits.ID_CHARACTERS + " characters");
        }
    }
}
