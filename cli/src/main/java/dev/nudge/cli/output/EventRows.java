package dev.nudge.cli.output;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.nudge.cli.config.Spelling;
import dev.nudge.cli.config.UsageException;
import dev.nudge.cluster.Deployment;
import dev.nudge.cluster.Patience;
import dev.nudge.schemas.DeadLetterJson;
import dev.nudge.schemas.EventJson;
import dev.nudge.schemas.EventSerdes;
import dev.nudge.schemas.Topic;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/**
 * A topic's records as rows.
 *
 * @param columns every field
 * @param brief the fields that fit on a terminal
 */
public record EventRows(
        String topicName,
        List<String> columns,
        List<String> brief,
        Function<ConsumerRecord<byte[], byte[]>, ObjectNode> read) {
    public static final String DEAD_LETTERS = "dead-letters";
    private static final Map<Topic<?>, List<String>> BRIEF = Map.of(
            Topic.CONTEXTS, List.of("campaign", "eventId", "agentId", "features", "segments"),
            Topic.REWARDS, List.of("decisionId", "accepted", "reward", "rewardId"),
            Topic.RECOMMENDATIONS,
                    List.of(
                            "timestamp",
                            "campaign",
                            "decisionId",
                            "offerMicros",
                            "currency",
                            "limitedBy",
                            "arm",
                            "item",
                            "eventId"),
            Topic.COMPENSATIONS,
                    List.of(
                            "timestamp",
                            "campaign",
                            "decisionId",
                            "status",
                            "amountMicros",
                            "currency",
                            "reason",
                            "agentId"),
            Topic.OUTCOMES,
                    List.of(
                            "timestamp",
                            "campaign",
                            "decisionId",
                            "status",
                            "reward",
                            "paidMicros",
                            "currency",
                            "arm",
                            "item"));

    /** @param name with or without the deployment's prefix */
    public static EventRows of(String name, Deployment deployment) {
        EventSerdes events = deployment.serdes();
        String prefix = deployment.name() + ".";
        String suffix = name.startsWith(prefix) ? name.substring(prefix.length()) : name;
        if (suffix.equals(DEAD_LETTERS)) {
            return new EventRows(
                    deployment.deadLetters(),
                    List.of(
                            "timestamp",
                            "code",
                            "topic",
                            "partition",
                            "offset",
                            "truncated",
                            "message",
                            "campaign",
                            "eventId",
                            "agentId",
                            "decisionId",
                            "value"),
                    List.of(
                            "timestamp",
                            "code",
                            "topic",
                            "partition",
                            "offset",
                            "eventId",
                            "agentId",
                            "decisionId",
                            "message",
                            "value"),
                    record -> DeadLetterJson.of(record, events));
        }
        List<String> names = Stream.concat(Topic.ALL.stream().map(Topic::suffix), Stream.of(DEAD_LETTERS))
                .toList();
        if (!names.contains(suffix)) {
            throw new UsageException("there is no topic '" + name + "'; " + Spelling.hint(suffix, names));
        }
        Topic<?> topic = Topic.ALL.get(names.indexOf(suffix));

        return new EventRows(
                deployment.topic(topic),
                topic.schema().getFields().stream().map(Schema.Field::name).toList(),
                requireNonNull(BRIEF.get(topic)),
                record -> EventJson.of(
                        Patience.get(deployment, () -> events.read(topic, record.headers(), record.value()))));
    }
}
