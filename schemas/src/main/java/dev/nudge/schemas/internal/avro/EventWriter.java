package dev.nudge.schemas.internal.avro;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Instant;
import java.util.Arrays;
import java.util.Collection;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.io.BinaryData;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/**
 * Writes the few Avro types that events are made of. Avro's own writer gives the same bytes, but looks up conversions
 * and union branches for every field, and a decision writes four events.
 */
public final class EventWriter {
    private static final int MAX_NUMBER_BYTES = 10;

    private byte[] bytes;
    private int size;

    private EventWriter(byte[] prefix) {
        bytes = Arrays.copyOf(prefix, prefix.length + 192);
        size = prefix.length;
    }

    /** @param schema the event's own, or an earlier one, under which a later enum symbol is written as UNKNOWN */
    public static byte[] write(byte[] prefix, Schema schema, SpecificRecord event) {
        EventWriter out = new EventWriter(prefix);
        for (Schema.Field field : schema.getFields()) {
            out.value(field.name(), field.schema(), event.get(field.pos()));
        }
        return Arrays.copyOf(out.bytes, out.size);
    }

    private void value(String field, Schema declared, @Nullable Object value) {
        Schema type = declared;
        if (declared.getType() == Schema.Type.UNION) {
            // Every union is null and one other type.
            number(value == null ? 0 : 1);
            if (value == null) {
                return;
            }
            type = declared.getTypes().get(1);
        } else if (value == null) {
            throw new IllegalArgumentException(field + " is null");
        }
        switch (type.getType()) {
            case STRING -> text(value.toString());
            case DOUBLE -> real((Double) value);
            case BOOLEAN -> flag((Boolean) value);
            case LONG -> number(value instanceof Instant time ? time.toEpochMilli() : (Long) value);
            case ENUM -> symbol(((Enum<?>) value).ordinal(), type);
            case MAP -> map(field, type.getValueType(), (Map<?, ?>) value);
            case ARRAY -> array(field, type.getElementType(), (Collection<?>) value);
            default -> throw new IllegalArgumentException(field + " has the type " + type);
        }
    }

    private void symbol(int position, Schema type) {
        number(position < type.getEnumSymbols().size() ? position : type.getEnumOrdinal(type.getEnumDefault()));
    }

    private void map(String field, Schema values, Map<?, ?> map) {
        if (!map.isEmpty()) {
            number(map.size());
            for (Map.Entry<?, ?> entry : map.entrySet()) {
                text(entry.getKey().toString());
                value(field, values, entry.getValue());
            }
        }
        number(0);
    }

    private void array(String field, Schema elements, Collection<?> array) {
        if (!array.isEmpty()) {
            number(array.size());
            array.forEach(element -> value(field, elements, element));
        }
        number(0);
    }

    private void text(String value) {
        byte[] utf8 = value.getBytes(UTF_8);
        number(utf8.length);
        reserve(utf8.length);
        System.arraycopy(utf8, 0, bytes, size, utf8.length);
        size += utf8.length;
    }

    private void number(long value) {
        reserve(MAX_NUMBER_BYTES);
        size += BinaryData.encodeLong(value, bytes, size);
    }

    private void real(double value) {
        reserve(Double.BYTES);
        size += BinaryData.encodeDouble(value, bytes, size);
    }

    private void flag(boolean value) {
        reserve(1);
        size += BinaryData.encodeBoolean(value, bytes, size);
    }

    private void reserve(int more) {
        if (size + more > bytes.length) {
            bytes = Arrays.copyOf(bytes, 2 * (size + more));
        }
    }
}
