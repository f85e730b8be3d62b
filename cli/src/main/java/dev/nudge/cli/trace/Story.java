package dev.nudge.cli.trace;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.nudge.cli.output.EventRows;
import dev.nudge.cluster.Deployment;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.TopicPartition;

/** All that the topics say about one request or one agent, in order of time. */
public final class Story implements AutoCloseable {
    public static final List<String> COLUMNS = List.of("timestamp", "topic", "eventId", "decisionId", "details");

    /** Causes come before their effects. */
    private static final List<String> TOPICS =
            List.of("contexts", "recommendations", "rewards", "compensations", "outcomes", EventRows.DEAD_LETTERS);

    /** A reward names only its decision, so it is read after the topics that say whose that is. */
    private static final List<String> READ_IN_TURN =
            List.of("contexts", "recommendations", "compensations", "outcomes", "rewards", EventRows.DEAD_LETTERS);

    /** The rest of a line has these, or they say nothing about one request. */
    private static final List<String> NO_DETAILS = List.of(
            "timestamp",
            "eventId",
            "decisionId",
            "cell",
            "partition",
            "offset",
            "topic",
            "budgetMicros",
            "maxOfferMicros");

    /** @param topic its suffix */
    public record Step(String topic, long time, ObjectNode event) {
        /** For a table or a CSV file, whose columns must suit every topic. */
        public ObjectNode line() {
            ObjectNode line = event.objectNode()
                    .put("timestamp", Instant.ofEpochMilli(time).toString())
                    .put("topic", topic)
                    .put("eventId", event.path("eventId").textValue())
                    .put("decisionId", event.path("decisionId").textValue());
            return line.set("details", event.deepCopy().without(NO_DETAILS));
        }

        /** The event's own fields. A dead letter's {@code topic}, where it came from, becomes {@code sourceTopic}. */
        public ObjectNode json() {
            ObjectNode json = event.objectNode()
                    .put("topic", topic)
                    .put("timestamp", Instant.ofEpochMilli(time).toString());
            event.properties()
                    .forEach(field -> json.set(
                            field.getKey().equals("topic") ? "sourceTopic" : field.getKey(), field.getValue()));
            return json;
        }
    }

    private final Map<String, String> wanted;
    private final Set<String> decisions = new HashSet<>();
    private final Map<String, TopicReader> readers = new LinkedHashMap<>();

    /** @param wanted the value of each field that an event must have */
    public Story(Deployment deployment, Map<String, String> wanted, Instant since) {
        this.wanted = wanted;
        try {
            for (String topic : TOPICS) {
                // An input that cannot be read shows as its dead letter.
                TopicReader reader =
                        new TopicReader(deployment, EventRows.of(topic, deployment), this::belongs, unreadable -> {});
                readers.put(topic, reader);
                reader.skipBefore(since);
            }
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    /** The steps since the last call. */
    public List<Step> next() {
        // Effects are measured before their causes, so no step is read without the one that led to it.
        Map<String, Map<TopicPartition, Long>> ends = new HashMap<>();
        for (int i = TOPICS.size() - 1; i >= 0; i--) {
            ends.put(TOPICS.get(i), requireNonNull(readers.get(TOPICS.get(i))).ends());
        }
        List<Step> steps = new ArrayList<>();
        for (String topic : READ_IN_TURN) {
            requireNonNull(readers.get(topic))
                    .readUntil(
                            requireNonNull(ends.get(topic)),
                            found -> steps.add(new Step(topic, found.time(), found.row())));
        }
        steps.sort(Comparator.comparingLong(Step::time).thenComparing(step -> TOPICS.indexOf(step.topic())));
        return steps;
    }

    private boolean belongs(ObjectNode event) {
        String decisionId = event.path("decisionId").textValue();
        boolean named = wanted.entrySet().stream()
                .allMatch(field -> field.getValue()
                                .equals(event.path(field.getKey()).textValue())
                        || (field.getKey().equals("eventId") && field.getValue().equals(decisionId)));
        if (named && decisionId != null) {
            decisions.add(decisionId);
        }
        return named || decisions.contains(decisionId);
    }

    @Override
    public void close() {
        readers.values().forEach(TopicReader::close);
    }
}
