package dev.nudge.schemas.internal.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.avro.LogicalTypes;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.io.Decoder;
import org.apache.kafka.common.errors.SerializationException;
import org.jspecify.annotations.Nullable;

/**
 * Reads a context or a reward whose schema Avro's own rules cannot resolve against ours. Kafka Connect and ksqlDB write
 * such schemas: every field is optional, names are in capitals, maps are lists of pairs and numbers are decimals.
 */
public final class ForeignSchema {
    private static final JsonNodeFactory NODES = JsonNodeFactory.instance;
    private static final int MAX_DECIMAL_BYTES = 64;
    private static final Set<Schema.Type> NUMBERS =
            EnumSet.of(Schema.Type.INT, Schema.Type.LONG, Schema.Type.FLOAT, Schema.Type.DOUBLE);

    private final Schema writer;
    private final Schema event;
    private final List<String> names;

    public ForeignSchema(Schema writer, Schema event) {
        this.writer = writer;
        this.event = event;
        this.names = InputFields.names(event);
    }

    /** Whether Avro's own reader, which is faster, could refuse a record or pass over one of our fields. */
    public boolean isNeeded() {
        return writer.getType() != Schema.Type.RECORD
                || writer.getFields().stream()
                        .anyMatch(field -> event.getField(field.name()) == null && ourName(writer, field) != null)
                || SchemaCompatibility.checkReaderWriterCompatibility(event, writer)
                                .getType()
                        != SchemaCompatibility.SchemaCompatibilityType.COMPATIBLE;
    }

    /** For a reward with no field {@code reward}, the fields that hold a number and are not read. */
    public List<String> unreadRatings() {
        List<Schema.Field> fields = branches(writer)
                .filter(branch -> branch.getType() == Schema.Type.RECORD)
                .flatMap(record -> record.getFields().stream())
                .toList();
        if (!names.contains("reward")
                || fields.stream().anyMatch(field -> field.name().equalsIgnoreCase("reward"))) {
            return List.of();
        }
        return fields.stream()
                .filter(field -> InputFields.match(field.name(), names) == null
                        && branches(field.schema()).anyMatch(ForeignSchema::isNumber))
                .map(Schema.Field::name)
                .toList();
    }

    /** @param in holds one value of the writer's schema, whose lengths and depth have been checked */
    public <T> T read(Class<T> type, Decoder in) throws IOException {
        Schema record = writer.isUnion() ? writer.getTypes().get(in.readIndex()) : writer;
        if (record.getType() != Schema.Type.RECORD) {
            throw new SerializationException("the value is not a record");
        }
        ObjectNode fields = NODES.objectNode();
        for (Schema.Field field : record.getFields()) {
            String name = ourName(record, field);
            if (name == null) {
                GenericDatumReader.skip(field.schema(), in);
            } else if (fields.replace(name, value(field.schema(), in)) != null) {
                throw new SerializationException(name + " is given twice, in different cases");
            }
        }
        return new InputFields(fields, false).event(type);
    }

    /** Null for a field that is not read. Our exact spelling wins over another case. */
    private @Nullable String ourName(Schema record, Schema.Field field) {
        String name = InputFields.match(field.name(), names);
        return name == null || name.equals(field.name()) || record.getField(name) == null ? name : null;
    }

    private static JsonNode value(Schema schema, Decoder in) throws IOException {
        return switch (schema.getType()) {
            case NULL -> NODES.nullNode();
            case BOOLEAN -> NODES.booleanNode(in.readBoolean());
            case INT, LONG -> NODES.numberNode(in.readLong());
            case FLOAT -> NODES.numberNode((double) in.readFloat());
            case DOUBLE -> NODES.numberNode(in.readDouble());
            case STRING -> NODES.textNode(in.readString());
            case ENUM -> NODES.textNode(schema.getEnumSymbols().get(in.readEnum()));
            case UNION -> value(schema.getTypes().get(in.readIndex()), in);
            case BYTES, FIXED -> bytes(schema, in);
            case ARRAY -> {
                ArrayNode array = NODES.arrayNode();
                for (long left = in.readArrayStart(); left > 0; left = left > 1 ? left - 1 : in.arrayNext()) {
                    array.add(value(schema.getElementType(), in));
                }
                yield array;
            }
            case MAP -> {
                ObjectNode map = NODES.objectNode();
                for (long left = in.readMapStart(); left > 0; left = left > 1 ? left - 1 : in.mapNext()) {
                    map.set(in.readString(), value(schema.getValueType(), in));
                }
                yield map;
            }
            case RECORD -> {
                ObjectNode record = NODES.objectNode();
                for (Schema.Field field : schema.getFields()) {
                    record.set(field.name(), value(field.schema(), in));
                }
                yield record;
            }
        };
    }

    /** Bytes are a decimal if the schema says so, and otherwise text, as in Avro's own rules. */
    private static JsonNode bytes(Schema schema, Decoder in) throws IOException {
        byte[] bytes = new byte[schema.getType() == Schema.Type.FIXED ? schema.getFixedSize() : (int) in.readLong()];
        in.readFixed(bytes);
        if (!(schema.getLogicalType() instanceof LogicalTypes.Decimal decimal)) {
            return schema.getType() == Schema.Type.BYTES
                    ? NODES.textNode(new String(bytes, UTF_8))
                    : NODES.binaryNode(bytes);
        }
        if (bytes.length == 0 || bytes.length > MAX_DECIMAL_BYTES) {
            // No field takes raw bytes, so this is refused under the field's name.
            return NODES.binaryNode(bytes);
        }
        BigInteger digits = new BigInteger(bytes);
        return decimal.getScale() == 0
                ? NODES.numberNode(digits)
                : NODES.numberNode(new BigDecimal(digits, decimal.getScale()).doubleValue());
    }

    private static Stream<Schema> branches(Schema schema) {
        return schema.isUnion() ? schema.getTypes().stream() : Stream.of(schema);
    }

    /** Any logical type but a decimal is a time, a date or an id. */
    private static boolean isNumber(Schema schema) {
        return schema.getLogicalType() == null
                ? NUMBERS.contains(schema.getType())
                : schema.getLogicalType() instanceof LogicalTypes.Decimal;
    }
}
