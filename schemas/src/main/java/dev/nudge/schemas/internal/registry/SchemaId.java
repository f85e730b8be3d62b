package dev.nudge.schemas.internal.registry;

import java.nio.ByteBuffer;
import java.util.UUID;
import org.apache.kafka.common.errors.SerializationException;

/** How a record names its writer's schema: byte 0 and a number, or byte 1 and a GUID. */
public sealed interface SchemaId {
    /** Newer clients put the id in this header, and not in front of the value. */
    String HEADER = "__value_schema_id";

    /** Where the registry serves the schema. */
    String path();

    /** Reads an id, and leaves the buffer just after it. */
    static SchemaId read(ByteBuffer bytes) {
        int magic = bytes.hasRemaining() ? bytes.get() : -1;
        if (magic == 0 && bytes.remaining() >= Integer.BYTES) {
            return new Numbered(bytes.getInt());
        }
        if (magic == 1 && bytes.remaining() >= 2 * Long.BYTES) {
            return new Guid(new UUID(bytes.getLong(), bytes.getLong()));
        }
        throw new SerializationException(
                "not in Confluent's wire format: an Avro value starts with byte 0 and a 4-byte schema id, and an input in JSON with {");
    }

    record Numbered(int number) implements SchemaId {
        @Override
        public String path() {
            return "/schemas/ids/" + number;
        }

        @Override
        public String toString() {
            return String.valueOf(number);
        }
    }

    record Guid(UUID guid) implements SchemaId {
        @Override
        public String path() {
            return "/schemas/guids/" + guid;
        }

        @Override
        public String toString() {
            return guid.toString();
        }
    }
}
