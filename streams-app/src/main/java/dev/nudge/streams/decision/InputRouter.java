package dev.nudge.streams.decision;

import dev.nudge.bandit.campaign.Cell;
import dev.nudge.bandit.campaign.Grid;
import dev.nudge.events.Context;
import dev.nudge.events.Reward;
import dev.nudge.schemas.DeadLetter.Code;
import dev.nudge.schemas.Limits;
import dev.nudge.streams.messaging.Refusal;
import dev.nudge.streams.settings.Campaigns;
import dev.nudge.streams.settings.CellPartitioner;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Makes the checks of an input that need no state, and finds the partition that it belongs to. */
public final class InputRouter {
    /**
     * A valid context, and where it goes.
     *
     * @param partition the one that decides
     * @param earlier the others that may remember its decision, from before a change of {@code shards}
     */
    public record Route(Campaigns.Running running, Grid.Snapped snapped, int partition, List<Integer> earlier) {
        /** The first partition that may remember it and has not been asked, or else the one that decides. */
        public int next(List<Integer> visited) {
            for (int other : earlier) {
                if (!visited.contains(other)) {
                    return other;
                }
            }
            return partition;
        }
    }

    private final Campaigns campaigns;

    public InputRouter(Campaigns campaigns) {
        this.campaigns = campaigns;
    }

    /** @throws Refusal if the context cannot be used */
    public Route route(Context context, long appendedAt) {
        Campaigns.Running running = campaigns.get(context.getCampaign());
        if (context.getEventId().isEmpty()) {
            throw new Refusal(Code.BAD_CONTEXT, "eventId is empty");
        }
        requireShort(Code.BAD_CONTEXT, "eventId", context.getEventId());
        requireShort(Code.BAD_CONTEXT, "agentId", context.getAgentId());
        try {
            Grid.Snapped snapped = running.campaign().grid().snap(context.getFeatures(), context.getSegments());
            int partition = partition(
                    context, snapped.cell(), running.campaign().options().shards());
            List<Integer> earlier = running.earlierShards().isEmpty()
                    ? List.of()
                    : running.earlierShards().entrySet().stream()
                            .filter(shards -> appendedAt <= shards.getValue())
                            .map(shards -> partition(context, snapped.cell(), shards.getKey()))
                            .filter(other -> other != partition)
                            .distinct()
                            .toList();
            return new Route(running, snapped, partition, earlier);
        } catch (IllegalArgumentException e) {
            throw new Refusal(Code.BAD_CONTEXT, e.getMessage());
        }
    }

    private int partition(Context context, Cell cell, int shards) {
        return CellPartitioner.partition(
                context.getCampaign(), cell, context.getEventId(), shards, campaigns.partitions());
    }

    /** @throws Refusal if the reward can be seen to be wrong without its decision */
    public DecisionId route(Reward reward) {
        DecisionId id = DecisionId.parse(reward.getDecisionId());
        if (id == null || id.partition() >= campaigns.partitions()) {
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
