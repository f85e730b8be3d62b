package dev.nudge.streams.http.gateway;

import dev.nudge.bandit.RewardRules;
import dev.nudge.events.Reward;
import dev.nudge.streams.http.query.ClusterState;
import dev.nudge.streams.http.query.DecisionView;
import dev.nudge.streams.http.response.HttpProblem;
import dev.nudge.streams.settings.Campaigns;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadPoolExecutor;

/** Refuses a rating that is outside its decision's range. The pipeline checks that too, so under load it is left out. */
public final class RatingCheck {
    private final Campaigns campaigns;
    private final ClusterState state;
    private final ThreadPoolExecutor queries;

    public RatingCheck(Campaigns campaigns, ClusterState state, ThreadPoolExecutor queries) {
        this.campaigns = campaigns;
        this.state = state;
        this.queries = queries;
    }

    /** Completes at once, unless some campaign would refuse the rating and the decision must be looked up. */
    public CompletableFuture<Reward> checked(Reward reward) {
        Double rating = reward.getAccepted() ? reward.getReward() : null;
        if (rating == null
                || campaigns.all().stream()
                        .allMatch(each -> each.campaign().reward().takes(rating))
                || !queries.getQueue().isEmpty()) {
            return CompletableFuture.completedFuture(reward);
        }
        return CompletableFuture.runAsync(() -> requireInRange(reward.getDecisionId(), rating), queries)
                .thenApply(inRange -> reward);
    }

    private void requireInRange(String decisionId, double rating) {
        Optional<RewardRules> rules;
        try {
            rules = DecisionView.find(state, campaigns, decisionId)
                    .map(view -> view.terms().reward());
        } catch (HttpProblem cannotTell) {
            return;
        }
        if (rules.isPresent() && !rules.get().takes(rating)) {
            throw new HttpProblem(
                    400,
                    "reward must be between " + rules.get().min() + " and "
                            + rules.get().max());
        }
    }
}
