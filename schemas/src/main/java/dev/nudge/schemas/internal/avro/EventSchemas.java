package dev.nudge.schemas.internal.avro;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/** The schemas of the generated classes. */
public final class EventSchemas {
    private static final String JAVA_STRING = "avro.java.string";

    private EventSchemas() {}

    /** Also initialises the class, which makes Avro trust it. */
    public static Schema of(Class<? extends SpecificRecord> type) {

        return SpecificData.get().getSchema(type);
    }

    /** The same event's schema in the first release. Later ones only add fields and enum symbols, at the end. */
    public static Schema ofFirstRelease(Schema schema) {
        try (InputStream file =
                EventSchemas.class.getResourceAsStream("/first-release/" + schema.getName() + ".avsc")) {
            return file == null ? schema : new Schema.Parser().parse(file);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The schema as other languages register it, without the properties that Java's code generator adds. */
    public static String portable(Schema schema) {
        try {
            JsonNode tree = new ObjectMapper().readTree(schema.toString());
            tree.findParents(JAVA_STRING).forEach(EventSchemas::strip);
            return new Schema.Parser().parse(tree.toString()).toString();
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static void strip(JsonNode node) {
        if (node instanceof ObjectNode object) {
            object.remove(JAVA_STRING);
        }
        node.forEach(EventSchemas::strip);
    }

    /** An event with nothing in it. Serializing one is how any serializer can be made to find its schema's id. */
    public static SpecificRecord blank(Class<? extends SpecificRecord> type) {
        Schema schema = of(type);
        SpecificRecord event = (SpecificRecord) SpecificData.get().newRecord(null, schema);
        schema.getFields().forEach(field -> event.put(field.pos(), blank(field.schema())));
        return event;
    }

    private static @Nullable Object blank(Schema schema) {
        return switch (schema.getType()) {
            case STRING -> "";
            case MAP -> Map.of();
            case ARRAY -> List.of();
            case BOOLEAN -> false;
            case DOUBLE -> 0.0;
            case LONG -> schema.getLogicalType() == null ? (Object) 0L : Instant.EPOCH;
            case ENUM -> SpecificData.get().createEnum(schema.getEnumDefault(), schema);
            default -> null;
        };
    }
}
