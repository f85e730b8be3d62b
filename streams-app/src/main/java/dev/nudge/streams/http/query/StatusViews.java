package dev.nudge.streams.http.query;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.nudge.cluster.Deployment;
import dev.nudge.events.Compensation;
import dev.nudge.schemas.DeadLetter;
import dev.nudge.schemas.EventJson;
import dev.nudge.schemas.EventSerdes;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.http.response.HttpProblem;
import dev.nudge.streams.http.response.Json;
import dev.nudge.streams.ledger.DeadLetterCounts;
import dev.nudge.streams.monitoring.Health;
import dev.nudge.streams.store.KeyRange;
import dev.nudge.streams.store.Store;
import java.util.Comparator;

/** What is happening now: the latest compensation events, and anything that is wrong. */
public final class StatusViews implements AutoCloseable {
    private static final String ALL = "";

    private final ClusterState state;
    private final Health health;
    private final RecentEvents compensations;
    private final RecentEvents deadLetters;

    public StatusViews(Deployment deployment, EventSerdes events, ClusterState state, Health health) {
        this.state = state;
        this.health = health;
        compensations = new RecentEvents(deployment, deployment.topic(Topic.COMPENSATIONS), record -> {
            Compensation event = events.read(Topic.COMPENSATIONS, record.headers(), record.value());
            return new RecentEvents.Item(event.getCampaign(), record.timestamp(), EventJson.of(event));
        });
        deadLetters = new RecentEvents(
                deployment,
                deployment.deadLetters(),
                record -> new RecentEvents.Item(ALL, record.timestamp(), EventJson.ofDeadLetter(record)));
    }

    public JsonNode compensations(String campaign) {
        String reason = health.notServing();
        if (reason != null) {
            throw new HttpProblem(503, reason);
        }
        return compensations.latest(campaign);
    }

    public ObjectNode status() {
        ObjectNode json = Json.object().put("problem", health.notReady());
        json.set("lag", Json.of(health.lag().get()));
        ObjectNode instances = json.putObject("instances");
        state.owners().entrySet().stream()
                .sorted(Comparator.comparing(owner -> owner.getKey().toString()))
                .forEach(owner -> instances.set(
                        owner.getKey().host() + ":" + owner.getKey().port(), Json.of(owner.getValue())));
        ClusterState.Gathered gathered = state.readAll(Store.LEDGER, KeyRange.of(DeadLetterCounts.KEY));
        ObjectNode counts = json.put("partial", gathered.partial()).putObject("deadLetters");
        for (DeadLetter.Code code : DeadLetter.Code.values()) {
            counts.put(
                    code.name(),
                    gathered.entries().stream()
                            .mapToLong(entry -> DeadLetterCounts.decode(entry.value)[code.ordinal()])
                            .sum());
        }
        return json.set("recentDeadLetters", health.notServing() == null ? deadLetters.latest(ALL) : json.arrayNode());
    }

    @Override
    public void close() {
        compensations.close();
        deadLetters.close();
    }
}
