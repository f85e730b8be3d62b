package dev.nudge.schemas.internal.input;

import com.fasterxml.jackson.databind.JsonNode;
import dev.nudge.events.Context;
import dev.nudge.events.Reward;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.regex.Pattern;
import org.apache.avro.Schema;
import org.apache.kafka.common.errors.SerializationException;
import org.jspecify.annotations.Nullable;

/**
 * Makes a context or a reward from a tree of values, which may have come from JSON or from Avro. Every refusal is a
 * {@link SerializationException} that names the field.
 */
public final class InputFields {
    private static final Pattern NUMBER =
            Pattern.compile("[+-]?(\\d{1,400}(\\.\\d{0,400})?|\\.\\d{1,400})([eE][+-]?\\d{1,4})?");

    private final JsonNode fields;
    private final boolean finiteOnly;

    /**
     * @param fields under the event's own names
     * @param finiteOnly whether to refuse NaN and infinity here. Avro carries them, so there the pipeline judges them.
     */
    public InputFields(JsonNode fields, boolean finiteOnly) {
        this.fields = fields;
        this.finiteOnly = finiteOnly;
    }

    /** Whether clients write events of this type. */
    public static boolean isInput(Class<?> type) {
        return type == Context.class || type == Reward.class;
    }

    /** The name in {@code names} that {@code written} stands for, in any case; null if there is none. */
    public static @Nullable String match(String written, List<String> names) {
        for (String name : names) {
            if (name.equalsIgnoreCase(written)) {
                return name;
            }
        }
        return null;
    }

    public static List<String> names(Schema event) {
        return event.getFields().stream().map(Schema.Field::name).toList();
    }

    public <T> T event(Class<T> type) {
        return type.cast(type == Context.class ? context(required("campaign", InputFields::text)) : reward());
    }

    public Context context(String campaign) {
        Context context = new Context();
        context.setCampaign(campaign);
        context.setEventId(required("eventId", InputFields::text));
        context.setAgentId(optional("agentId", InputFields::text));
        context.setFeatures(map("features", this::number));
        context.setSegments(map("segments", InputFields::text));
        context.setArmMin(map("armMin", this::number));
        context.setArmMax(map("armMax", this::number));
        context.setExcludedItems(Objects.requireNonNullElse(optional("excludedItems", InputFields::texts), List.of()));
        context.setBaselineArm(map("baselineArm", this::number));
        context.setBaselineItem(optional("baselineItem", InputFields::text));
        return context;
    }

    private Reward reward() {
        return new Reward(
                required("decisionId", InputFields::text),
                required("accepted", InputFields::flag),
                optional("reward", this::number),
                optional("rewardId", InputFields::text));
    }

    private <T> T required(String key, BiFunction<String, JsonNode, T> type) {
        T value = optional(key, type);
        if (value == null) {
            throw new SerializationException(key + " is missing");
        }
        return value;
    }

    private <T> @Nullable T optional(String key, BiFunction<String, JsonNode, T> type) {
        return fields.hasNonNull(key) ? type.apply(key, fields.get(key)) : null;
    }

    /** A null map is empty, and a null value is a missing one. */
    private <T> Map<String, T> map(String key, BiFunction<String, JsonNode, T> type) {
        Map<String, T> map = new LinkedHashMap<>();
        if (fields.hasNonNull(key)) {
            for (Map.Entry<String, JsonNode> entry : entries(key, fields.get(key))) {
                if (!entry.getValue().isNull()) {
                    requireUnicode("a name in " + key, entry.getKey());
                    map.put(entry.getKey(), type.apply(key + "." + entry.getKey(), entry.getValue()));
                }
            }
        }
        return map;
    }

    /** Kafka Connect writes a map whose keys may be null as a list of pairs. */
    private static Set<Map.Entry<String, JsonNode>> entries(String field, JsonNode value) {
        if (value.isObject()) {
            return value.properties();
        }
        require(value.isArray(), field, "an object");
        Map<String, JsonNode> entries = new LinkedHashMap<>();
        for (JsonNode pair : value) {
            require(
                    pair.size() == 2 && pair.has("key") && pair.has("value"),
                    field,
                    "an object, or pairs of key and value");
            String key = text("a key in " + field, pair.get("key"));
            if (entries.put(key, pair.get("value")) != null) {
                throw new SerializationException(field + "." + key + " is given twice");
            }
        }
        return entries.entrySet();
    }

    private static List<String> texts(String field, JsonNode value) {
        require(value.isArray(), field, "an array of strings");
        List<String> texts = new ArrayList<>(value.size());
        for (int i = 0; i < value.size(); i++) {
            texts.add(text(field + "[" + i + "]", value.get(i)));
        }
        return texts;
    }

    /** A fraction has many spellings, so it cannot stand for a text. */
    private static String text(String field, JsonNode value) {
        require(
                value.isTextual() || value.isIntegralNumber() || value.isBoolean(),
                field,
                "a string, a whole number or a boolean");
        requireUnicode(field, value.asText());
        return value.asText();
    }

    /** Half a surrogate pair has no UTF-8 form, so it would come back as another id. */
    private static void requireUnicode(String field, String text) {
        require(text.codePoints().noneMatch(c -> Character.getType(c) == Character.SURROGATE), field, "valid Unicode");
    }

    private Double number(String field, JsonNode value) {
        if (value.isBoolean()) {
            return value.booleanValue() ? 1.0 : 0.0;
        }
        require(
                value.isNumber()
                        || (value.isTextual()
                                && NUMBER.matcher(value.asText().strip()).matches()),
                field,
                "a finite number");
        double number = value.isNumber()
                ? value.doubleValue()
                : Double.parseDouble(value.asText().strip());
        require(!finiteOnly || Double.isFinite(number), field, "a finite number");
        return number;
    }

    private static Boolean flag(String field, JsonNode value) {
        require(value.isBoolean(), field, "true or false");
        return value.booleanValue();
    }

    private static void require(boolean holds, String field, String what) {
        if (!holds) {
            throw new SerializationException(field + " must be " + what);
        }
    }
}
