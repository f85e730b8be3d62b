package dev.nudge.schemas;

import dev.nudge.schemas.internal.avro.AvroBounds;
import dev.nudge.schemas.internal.avro.EventSchemas;
import dev.nudge.schemas.internal.registry.RegistryClient;
import dev.nudge.schemas.internal.registry.SchemaId;
import dev.nudge.schemas.internal.registry.SchemaKey;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;
import org.apache.avro.io.DatumReader;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificDatumReader;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.Deserializer;
import org.jspecify.annotations.Nullable;

/**
 * Reads one kind of Nudge event, written with this release's schema or an older or newer one. It takes {@code
 * schema.registry.url} and the registry's other usual settings, and is thread-safe.
 *
 * <p>It throws {@link SerializationException} for a record that can never be read, and {@link
 * RegistryUnavailableException} when trying again may work.
 */
public final class EventDeserializer<T extends SpecificRecord> implements Deserializer<T> {
    private record Reader<T>(Schema writer, DatumReader<T> avro) {}

    private final Class<T> type;
    private final Schema schema;
    private final Map<SchemaKey, Reader<T>> readers = new ConcurrentHashMap<>();
    private @Nullable RegistryClient registry;

    /** Call {@link #configure} before use. */
    public EventDeserializer(Class<T> type) {
        this.type = type;
        this.schema = EventSchemas.of(type);
    }

    EventDeserializer(Class<T> type, RegistryClient registry) {
        this(type);
        this.registry = registry;
    }

    @Override
    public void configure(Map<String, ?> settings, boolean isKey) {
        registry = new RegistryClient(settings);
    }

    @Override
    public @Nullable T deserialize(String topic, byte @Nullable [] value) {
        return read(topic, null, value);
    }

    @Override
    public @Nullable T deserialize(String topic, Headers headers, byte @Nullable [] value) {
        return read(topic, headers.lastHeader(SchemaId.HEADER), value);
    }

    private @Nullable T read(@Nullable String topic, @Nullable Header header, byte @Nullable [] value) {
        if (value == null) {
            return null;
        }
        ByteBuffer body = ByteBuffer.wrap(value);
        SchemaId id = SchemaId.read(header == null || header.value() == null ? body : ByteBuffer.wrap(header.value()));
        SchemaKey key = SchemaKey.ofValue(topic, id);
        Reader<T> reader = readers.get(key);
        if (reader == null) {
            reader = reader(
                    Objects.requireNonNull(registry, "call configure first").schema(key));
            readers.put(key, reader);
        }
        AvroBounds.check(reader.writer(), body);
        try {
            return reader.avro()
                    .read(null, DecoderFactory.get().binaryDecoder(value, body.position(), body.remaining(), null));
        } catch (IOException | RuntimeException e) {
            throw new SerializationException("not a " + schema.getName() + ": " + explain(reader.writer(), e), e);
        }
    }

    private Reader<T> reader(Schema writer) {
        return new Reader<>(writer, new SpecificDatumReader<>(writer, schema, SpecificData.getForClass(type)));
    }

    private String explain(Schema writer, Exception failure) {
        String differences =
                SchemaCompatibility.checkReaderWriterCompatibility(schema, writer)
                        .getResult()
                        .getIncompatibilities()
                        .stream()
                        .map(difference -> difference.getType() + " " + difference.getMessage())
                        .collect(Collectors.joining(", "));
        return differences.isEmpty()
                ? String.valueOf(failure.getMessage())
                : "it was written as " + writer.getFullName() + " (" + differences + ")";
    }
}
