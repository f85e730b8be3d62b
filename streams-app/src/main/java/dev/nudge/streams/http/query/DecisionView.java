package dev.nudge.streams.http.query;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.nudge.events.CompensationStatus;
import dev.nudge.schemas.EventJson;
import dev.nudge.streams.decision.Decision;
import dev.nudge.streams.decision.DecisionEvents;
import dev.nudge.streams.decision.DecisionId;
import dev.nudge.streams.decision.Progress;
import dev.nudge.streams.http.response.HttpProblem;
import dev.nudge.streams.http.response.Json;
import dev.nudge.streams.ledger.Terms;
import dev.nudge.streams.settings.Campaigns;
import dev.nudge.streams.store.Store;
import java.util.Objects;
import java.util.Optional;

/** One remembered decision, from its context to its payment. */
public record DecisionView(Decision decision, Terms terms) {
    public static Optional<DecisionView> find(ClusterState state, Campaigns campaigns, String decisionId) {
        DecisionId id = DecisionId.parse(decisionId);
        if (id == null || id.partition() >= campaigns.partitions()) {
            throw new HttpProblem(400, "that is not a decisionId");
        }
        return Optional.ofNullable(state.get(Store.DECISIONS, id.partition(), id.key()))
                .map(stored -> {
                    Decision decision = Decision.decode(id, stored);
                    byte[] terms = state.get(Store.LEDGER, id.partition(), Terms.key(decision.termsId()));
                    return new DecisionView(decision, Terms.decode(requireNonNull(terms)));
                });
    }

    public ObjectNode json() {
        Progress progress = decision.progress();
        ObjectNode json = EventJson.of(DecisionEvents.recommendation(decision, terms, false));
        json.set("features", Json.of(DecisionEvents.named(terms.featureNames(), decision.features())));
        json.set("segments", Json.of(DecisionEvents.segments(decision, terms)));
        CompensationStatus unpaid = progress.outcome() == null ? CompensationStatus.OFFERED : CompensationStatus.VOID;
        CompensationStatus payment = progress.accepted() ? CompensationStatus.PAYABLE : unpaid;
        return json.put("accepted", progress.accepted())
                .put(
                        "reward",
                        progress.rating() == null
                                ? null
                                : (Double) terms.reward().clip(progress.rating()))
                .put("outcome", Objects.toString(progress.outcome(), null))
                .put("payment", decision.offerMicros() == 0 ? null : payment.name());
    }
}
