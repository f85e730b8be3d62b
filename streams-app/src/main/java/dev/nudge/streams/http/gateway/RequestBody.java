package dev.nudge.streams.http.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.nudge.events.Context;
import dev.nudge.events.Reward;
import dev.nudge.schemas.Limits;
import dev.nudge.streams.http.response.HttpProblem;
import java.io.IOException;
import java.io.InputStream;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** A request's JSON, read strictly. Every mistake is a 4xx that names the field. */
public final class RequestBody {
    private static final ObjectMapper STRICT = new ObjectMapper(JsonFactory.builder()
                    .streamReadConstraints(
                            StreamReadConstraints.builder().maxNestingDepth(8).build())
                    .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                    .build())
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

    private final JsonNode json;

    private RequestBody(InputStream stream, List<String> keys) {
        try {
            byte[] bytes = stream.readNBytes(Limits.RECORD_BYTES + 1);
            if (bytes.length > Limits.RECORD_BYTES) {
                throw new HttpProblem(413, "the body is larger than " + Limits.RECORD_BYTES + " bytes");
            }
            json = STRICT.readTree(bytes);
        } catch (StreamConstraintsException e) {
            throw new HttpProblem(400, "the JSON is nested too deeply, or holds a number or key that is too long");
        } catch (JacksonException e) {
            JsonLocation at = e.getLocation();
            String where = at == null ? "" : " at line " + at.getLineNr() + ", column " + at.getColumnNr();
            throw new HttpProblem(
                    400,
                    "the body is not valid JSON" + where + ": "
                            + e.getOriginalMessage().replaceAll(" \\(\\w+ (marker|as).*", ""));
        } catch (IOException e) {
            throw new HttpProblem(400, "the body cannot be read: " + e.getMessage());
        }
        if (!json.isObject()) {
            throw new HttpProblem(400, "the body must be a JSON object");
        }
        json.fieldNames().forEachRemaining(key -> {
            if (!keys.contains(key)) {
                throw new HttpProblem(400, "unknown key '" + key + "'; the keys are " + String.join(", ", keys));
            }
        });
    }

    public static Context context(String campaign, InputStream stream) {
        RequestBody body = new RequestBody(stream, List.of("eventId", "agentId", "features", "segments"));
        return new Context(
                campaign,
                body.required("eventId", RequestBody::text),
                body.optional("agentId", RequestBody::text),
                body.map("features", RequestBody::number),
                body.map("segments", RequestBody::text));
    }

    public static Reward reward(InputStream stream) {
        RequestBody body = new RequestBody(stream, List.of("decisionId", "accepted", "reward", "rewardId"));
        return new Reward(
                body.required("decisionId", RequestBody::text),
                body.required("accepted", RequestBody::flag),
                body.optional("reward", RequestBody::number),
                body.optional("rewardId", RequestBody::text));
    }

    private <T> T required(String key, BiFunction<String, JsonNode, T> type) {
        T value = optional(key, type);
        if (value == null) {
            throw new HttpProblem(400, key + " is missing");
        }
        return value;
    }

    private <T> @Nullable T optional(String key, BiFunction<String, JsonNode, T> type) {
        return json.hasNonNull(key) ? type.apply(key, json.get(key)) : null;
    }

    private <T> Map<String, T> map(String key, BiFunction<String, JsonNode, T> type) {
        Map<String, T> map = new LinkedHashMap<>();
        if (json.hasNonNull(key)) {
            require(json.get(key).isObject(), key, "an object");
            json.get(key)
                    .properties()
                    .forEach(
                            entry -> map.put(entry.getKey(), type.apply(key + "." + entry.getKey(), entry.getValue())));
        }
        return map;
    }

    /** Half a surrogate pair has no UTF-8 form, so it would come back as another id. */
    private static String text(String field, JsonNode value) {
        require(value.isTextual(), field, "a string");
        require(UTF_8.newEncoder().canEncode(value.textValue()), field, "valid Unicode");
        return value.textValue();
    }

    private static Double number(String field, JsonNode value) {
        require(value.isNumber() && Double.isFinite(value.doubleValue()), field, "a finite number");
        return value.doubleValue();
    }

    private static Boolean flag(String field, JsonNode value) {
        require(value.isBoolean(), field, "true or false");
        return value.booleanValue();
    }

    private static void require(boolean holds, String field, String what) {
        if (!holds) {
            throw new HttpProblem(400, field + " must be " + what);
        }
    }
}
