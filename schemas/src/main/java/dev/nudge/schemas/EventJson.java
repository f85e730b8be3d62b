package dev.nudge.schemas;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.nudge.events.Context;
import java.util.Collection;
import java.util.Map;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/** Events as plain JSON: their own field names, no union wrappers, and times in RFC 3339. */
public final class EventJson {
    private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

    private EventJson() {}

    public static ObjectNode of(SpecificRecord event) {
        ObjectNode json = NODES.objectNode();
        event.getSchema().getFields().forEach(field -> json.set(field.name(), value(event.get(field.pos()))));
        return json;
    }

    /** A context without its empty fields, so that a service from before those fields also takes it. */
    public static ObjectNode brief(Context context) {
        return of(context).removeIf(value -> value.isNull() || (value.isContainerNode() && value.isEmpty()));
    }

    private static JsonNode value(@Nullable Object value) {
        if (value instanceof Map<?, ?> map) {
            ObjectNode json = NODES.objectNode();
            map.forEach((key, entry) -> json.set(String.valueOf(key), value(entry)));
            return json;
        } else if (value instanceof Collection<?> array) {
            return NODES.arrayNode().addAll(array.stream().map(EventJson::value).toList());
        } else if (value instanceof Double number) {
            return NODES.numberNode(number);
        } else if (value instanceof Long number) {
            return NODES.numberNode(number);
        } else if (value instanceof Boolean flag) {
            return NODES.booleanNode(flag);
        }
        return value == null ? NODES.nullNode() : NODES.textNode(value.toString());
    }
}
