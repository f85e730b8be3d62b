package dev.nudge.schemas;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.errors.SerializationException;

/** A dead letter as JSON: why it was refused, whose it is, and what it held. */
public final class DeadLetterJson {
    /** The fields of an input that say whose it is. */
    public static final List<String> IDS = List.of("campaign", "eventId", "agentId", "decisionId");

    private static final ObjectMapper MAPPER = new ObjectMapper();

    private DeadLetterJson() {}

    /** {@code value} is the event where it can be read, and else the record's text, or its bytes after {@code base64:}. */
    public static ObjectNode of(ConsumerRecord<byte[], byte[]> record, EventSerdes events) {
        DeadLetter letter = DeadLetter.of(record.headers());
        ObjectNode json = MAPPER.<ObjectNode>valueToTree(letter)
                .put("timestamp", Instant.ofEpochMilli(record.timestamp()).toString());
        JsonNode value = record.value() == null
                ? json.nullNode()
                : value(
                        letter.topic().endsWith(Topic.REWARDS.suffix()) ? Topic.REWARDS : Topic.CONTEXTS,
                        record,
                        events);
        IDS.forEach(id -> json.put(
                id,
                value.path(id).isValueNode() && !value.path(id).isNull()
                        ? value.path(id).asText()
                        : null));
        return json.set("value", value);
    }

    private static JsonNode value(Topic<?> topic, ConsumerRecord<byte[], byte[]> record, EventSerdes events) {
        try {
            return EventJson.of(events.read(topic, record.headers(), record.value()));
        } catch (SerializationException | RegistryUnavailableException unreadable) {
            return raw(record.value());
        }
    }

    /** JSON that is no valid event may still name its ids. */
    private static JsonNode raw(byte[] value) {
        String text = new String(value, UTF_8);
        if (text.chars().anyMatch(c -> c == '\ufffd' || (Character.isISOControl(c) && !Character.isWhitespace(c)))) {
            return new TextNode("base64:" + Base64.getEncoder().encodeToString(value));
        }
        try {
            JsonNode json = MAPPER.readTree(text);
            return json.isObject() ? json : new TextNode(text);
        } catch (JacksonException notJson) {
            return new TextNode(text);
        }
    }
}
