package dev.nudge.schemas.internal.avro;

import org.apache.avro.Schema;
import org.apache.kafka.common.errors.SerializationException;

/** Walks over an Avro value without building it. Avro allocates what a length claims before it reads, so every claim is checked first. */
public final class AvroBounds {
    private static final int MAX_DEPTH = 64;

    private AvroBounds() {}

    /** @throws SerializationException unless the bytes from {@code start} on are exactly one value of the schema */
    public static void check(Schema writer, byte[] bytes, int start) {
        AvroInput in = new AvroInput(bytes, start);
        skip(writer, in, 0);
        in.requireEnd();
    }

    private static void skip(Schema schema, AvroInput in, int depth) {
        AvroInput.require(depth < MAX_DEPTH, "is nested too deeply");
        in.countValue();
        switch (schema.getType()) {
            case NULL -> {}
            case BOOLEAN -> in.skip(1);
            case INT, LONG -> in.number();
            case FLOAT -> in.skip(Float.BYTES);
            case DOUBLE -> in.skip(Double.BYTES);
            case FIXED -> in.skip(schema.getFixedSize());
            case STRING, BYTES -> in.skip(in.number());
            case ENUM -> in.index(schema.getEnumSymbols().size());
            case UNION -> skip(schema.getTypes().get(in.index(schema.getTypes().size())), in, depth + 1);
            case ARRAY -> in.forEachItem(() -> skip(schema.getElementType(), in, depth + 1));
            case MAP ->
                in.forEachItem(() -> {
                    in.skip(in.number());
                    skip(schema.getValueType(), in, depth + 1);
                });
            case RECORD -> schema.getFields().forEach(field -> skip(field.schema(), in, depth + 1));
        }
    }
}
