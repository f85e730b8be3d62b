package dev.nudge.schemas;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.time.Instant;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.io.Encoder;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/**
 * Writes the few Avro types that events are made of. Avro's own writer gives the same bytes, but looks up conversions
 * and union branches for every field, and a decision writes four events.
 */
final class EventWriter {
    private EventWriter() {}

    static void write(SpecificRecord event, Encoder out) throws IOException {
        for (Schema.Field field : event.getSchema().getFields()) {
            write(field.name(), field.schema(), event.get(field.pos()), out);
        }
    }

    private static void write(String field, Schema type, @Nullable Object nullable, Encoder out) throws IOException {
        if (type.isUnion()) {
            // Every union is null and one other type.
            out.writeIndex(nullable == null ? 0 : 1);
            if (nullable != null) {
                write(field, type.getTypes().get(1), nullable, out);
            }
            return;
        }
        Object value = requireNonNull(nullable, () -> field + " is null");
        switch (type.getType()) {
            case STRING -> out.writeString(value.toString());
            case DOUBLE -> out.writeDouble((Double) value);
            case BOOLEAN -> out.writeBoolean((Boolean) value);
            case LONG -> out.writeLong(value instanceof Instant time ? time.toEpochMilli() : (Long) value);
            case ENUM -> out.writeEnum(((Enum<?>) value).ordinal());
            case MAP -> writeMap(field, type.getValueType(), (Map<?, ?>) value, out);
            default -> throw new IllegalArgumentException(field + " has the type " + type);
        }
    }

    private static void writeMap(String field, Schema values, Map<?, ?> map, Encoder out) throws IOException {
        out.writeMapStart();
        out.setItemCount(map.size());
        for (Map.Entry<?, ?> entry : map.entrySet()) {
            out.startItem();
            out.writeString(entry.getKey().toString());
            write(field, values, entry.getValue(), out);
        }
        out.writeMapEnd();
    }
}
