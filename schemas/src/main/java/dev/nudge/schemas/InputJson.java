package dev.nudge.schemas;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.nudge.events.Context;
import dev.nudge.events.Reward;
import dev.nudge.schemas.internal.input.InputFields;
import dev.nudge.schemas.internal.registry.SchemaId;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/**
 * Reads a context or a reward from JSON, for the HTTP API and for the input topics alike. Every mistake is a {@link
 * SerializationException} that names the field, or the place in the text.
 */
public final class InputJson {
    /** NaN and Infinity are parsed only so that they can be refused under their field's name. */
    private static final ObjectMapper PARSER = new ObjectMapper(JsonFactory.builder()
            .streamReadConstraints(
                    StreamReadConstraints.builder().maxNestingDepth(8).build())
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
            .build());

    /** The parts of Jackson's messages that speak of its own settings and classes. */
    private static final Pattern PARSER_ADVICE = Pattern.compile(
            "(?s)( \\(\\w+ (marker|as|\\w+ starting)|[:,]? \\(?(not recognized as one since|consider enabling|enable `)| in VALUE_).*");

    private static final List<String> CONTEXT_KEYS = InputFields.names(Context.getClassSchema());
    private static final List<String> REQUEST_KEYS =
            CONTEXT_KEYS.stream().filter(key -> !key.equals("campaign")).toList();
    private static final List<String> REWARD_KEYS = InputFields.names(Reward.getClassSchema());

    private InputJson() {}

    /** A context whose campaign is named elsewhere, as in the path of a request. */
    public static Context context(String campaign, byte[] json) {
        return fields(object(json), REQUEST_KEYS).context(campaign);
    }

    public static Reward reward(byte[] json) {
        return fields(object(json), REWARD_KEYS).event(Reward.class);
    }

    /** Whether a record is an input in JSON. A value in Confluent's wire format starts with byte 0 or 1. */
    static boolean holds(Class<?> type, @Nullable Headers headers, byte[] value) {
        if (!InputFields.isInput(type)
                || value.length == 0
                || value[0] == 0
                || (headers != null && headers.lastHeader(SchemaId.HEADER) != null)) {
            return false;
        }
        for (byte next : value) {
            // Byte-order marks are negative bytes, and UTF-16 puts a zero beside each character.
            if (next > 0 && !Character.isWhitespace(next)) {
                return next == '{' || next == '[';
            }
        }
        return false;
    }

    /** The value of a record. Kafka Connect's JsonConverter wraps it in an envelope, unless it is told not to. */
    static <T> T read(Class<T> type, byte[] json) {
        JsonNode object = object(json);
        boolean wrapped = object.size() == 2
                && object.has("schema")
                && object.path("payload").isObject();
        return fields(wrapped ? object.get("payload") : object, type == Context.class ? CONTEXT_KEYS : REWARD_KEYS)
                .event(type);
    }

    private static JsonNode object(byte[] bytes) {
        try (JsonParser parser = PARSER.createParser(bytes)) {
            JsonNode json = PARSER.readTree(parser);
            if (json == null || !json.isObject()) {
                throw new SerializationException("the body must be a JSON object");
            }
            if (parser.nextToken() != null) {
                throw new SerializationException(
                        "the body is not valid JSON: more follows its object; send one event at a time");
            }
            return json;
        } catch (StreamConstraintsException e) {
            throw new SerializationException(
                    "the JSON is nested too deeply, or holds a number or key that is too long");
        } catch (JacksonException e) {
            JsonLocation at = e.getLocation();
            String where = at == null ? "" : " at line " + at.getLineNr() + ", column " + at.getColumnNr();
            throw new SerializationException("the body is not valid JSON" + where + ": "
                    + PARSER_ADVICE.matcher(e.getOriginalMessage()).replaceFirst(""));
        } catch (IOException e) {
            throw new SerializationException("the body is not valid JSON: it is not Unicode text");
        }
    }

    /** An unknown key is refused, because a misspelt one would lose its value in silence. */
    private static InputFields fields(JsonNode object, List<String> keys) {
        ObjectNode fields = PARSER.createObjectNode();
        for (Map.Entry<String, JsonNode> entry : object.properties()) {
            String key = InputFields.match(entry.getKey(), keys);
            if (key == null) {
                throw new SerializationException(
                        "unknown key '" + entry.getKey() + "'; the keys are " + String.join(", ", keys));
            }
            if (fields.replace(key, entry.getValue()) != null) {
                throw new SerializationException(key + " is given twice, in different cases");
            }
        }
        return new InputFields(fields, true);
    }
}
