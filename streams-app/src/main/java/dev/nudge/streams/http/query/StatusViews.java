package dev.nudge.streams.http.query;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.nudge.cluster.Deployment;
import dev.nudge.events.Compensation;
import dev.nudge.schemas.DeadLetter;
import dev.nudge.schemas.DeadLetterJson;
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
import java.util.Objects;
import java.util.stream.Stream;

/** What is happening now: the latest compensation events, and anything that is wrong. */
public final class StatusViews implements AutoCloseable {
    private static final String ALL = "";
    private static final int SHOWN_CHARACTERS = 400;

    private final Deployment deployment;
    private final EventSerdes events;
    private final ClusterState state;
    private final Health health;
    private final RecentEvents compensations;
    private final RecentEvents deadLetters;

    public StatusViews(Deployment deployment, EventSerdes events, ClusterState state, Health health) {
        this.deployment = deployment;
        this.events = events;
        this.state = state;
        this.health = health;
        compensations = new RecentEvents(deployment, deployment.topic(Topic.COMPENSATIONS), record -> {
            Compensation event = events.read(Topic.COMPENSATIONS, record.headers(), record.value());
            return new RecentEvents.Item(event.getCampaign(), record.timestamp(), EventJson.of(event));
        });
        deadLetters = new RecentEvents(
                deployment,
                deployment.deadLetters(),
                record -> new RecentEvents.Item(ALL, record.timestamp(), shortened(DeadLetterJson.of(record, events))));
    }

    /** The page asks for the dead letters every two seconds, and one may hold 64 KiB. */
    private static ObjectNode shortened(ObjectNode letter) {
        for (String field :
                Stream.concat(DeadLetterJson.IDS.stream(), Stream.of("value")).toList()) {
            JsonNode value = letter.path(field);
            String text = value.isObject()
                    ? ((ObjectNode) value)
                            .removeIf(each -> each.isNull() || (each.isContainerNode() && each.isEmpty()))
                            .toString()
                    : value.textValue();
            letter.put(
                    field,
                    text == null || text.length() <= SHOWN_CHARACTERS
                            ? text
                            : text.substring(0, SHOWN_CHARACTERS) + "…");
        }
        return letter;
    }

    public JsonNode compensations(String campaign) {
        requireKafka();
        return compensations.latest(campaign);
    }

    /** The latest recommendation for an eventId, if it is recent, and the recent dead letters that name it. */
    public JsonNode event(QueryParameters query) {
        String eventId = Objects.requireNonNullElse(query.text("eventId"), "");
        query.refuseOthers();
        requireKafka();
        ObjectNode json = Json.object();
        json.set(
                "recommendation",
                EventSearch.latest(deployment, events, eventId)
                        .<JsonNode>map(EventJson::of)
                        .orElse(json.nullNode()));
        return json.set(
                "deadLetters",
                deadLetters
                        .latest(ALL)
                        .removeIf(
                                letter -> !eventId.equals(letter.path("eventId").textValue())));
    }

    private void requireKafka() {
        String reason = health.notServing();
        if (reason != null) {
            throw new HttpProblem(503, reason);
        }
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
