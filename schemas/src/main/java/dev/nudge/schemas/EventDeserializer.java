package dev.nudge.schemas;

import dev.nudge.schemas.internal.avro.AvroBounds;
import dev.nudge.schemas.internal.avro.EventSchemas;
import dev.nudge.schemas.internal.avro.InputReader;
import dev.nudge.schemas.internal.input.ForeignSchema;
import dev.nudge.schemas.internal.input.InputFields;
import dev.nudge.schemas.internal.registry.RegistryClient;
import dev.nudge.schemas.internal.registry.SchemaId;
import dev.nudge.schemas.internal.registry.SchemaKey;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;
import org.apache.avro.io.DatumReader;
import org.apache.avro.io.Decoder;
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
 * Reads one kind of Nudge event, written with this release's schema or an older or newer one. A context or a reward may
 * also be JSON. It takes {@code
 * schema.registry.url} and the registry's other usual settings, and is thread-safe.
 *
 * <p>It throws {@link SerializationException} for a record that can never be read, and {@link
 * RegistryUnavailableException} when trying again may work.
 */
public final class EventDeserializer<T extends SpecificRecord> implements Deserializer<T> {
    private interface Decoding<T> {
        T read(Decoder in) throws IOException;
    }

    /** Reads the value that runs from {@code start} to the end of the bytes. */
    private interface Reader<T> {
        T read(byte[] bytes, int start, Consumer<String> onUnreadRating);
    }

    /** A {@link SchemaKey} would build its subject's name for every record. */
    private record Source(@Nullable String topic, SchemaId id) {}

    private final Class<T> type;
    private final Schema schema;
    private final Map<Source, Reader<T>> readers = new ConcurrentHashMap<>();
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
        return read(topic, null, value, warning -> {});
    }

    @Override
    public @Nullable T deserialize(String topic, Headers headers, byte @Nullable [] value) {
        return read(topic, headers, value, warning -> {});
    }

    @Nullable
    T read(
            @Nullable String topic,
            @Nullable Headers headers,
            byte @Nullable [] value,
            Consumer<String> onUnreadRating) {
        if (value == null) {
            return null;
        }
        if (InputJson.holds(type, headers, value)) {
            return InputJson.read(type, value);
        }
        Header header = headers == null ? null : headers.lastHeader(SchemaId.HEADER);
        ByteBuffer body = ByteBuffer.wrap(value);
        SchemaId id = SchemaId.read(header == null || header.value() == null ? body : ByteBuffer.wrap(header.value()));
        Source source = new Source(topic, id);
        Reader<T> reader = readers.get(source);
        if (reader == null) {
            reader = reader(
                    Objects.requireNonNull(registry, "call configure first").schema(SchemaKey.ofValue(topic, id)));
            readers.put(source, reader);
        }
        return reader.read(value, body.position(), onUnreadRating);
    }

    private Reader<T> reader(Schema writer) {
        if (InputFields.isInput(type) && InputReader.fits(writer, schema)) {
            return (bytes, start, onUnreadRating) -> InputReader.read(type, bytes, start);
        }
        ForeignSchema foreign = new ForeignSchema(writer, schema);
        Decoding<T> decoding = decoding(writer, foreign);
        List<String> unread = foreign.unreadRatings();
        String warning = "the schema " + writer.getFullName() + " has no field reward, so the number in "
                + String.join(" or ", unread) + " is not read; if that is the rating, name its field reward";
        return (bytes, start, onUnreadRating) -> {
            T event = decode(writer, decoding, bytes, start);
            if (!unread.isEmpty()) {
                onUnreadRating.accept(warning);
            }
            return event;
        };
    }

    private Decoding<T> decoding(Schema writer, ForeignSchema foreign) {
        if (InputFields.isInput(type) && foreign.isNeeded()) {
            return in -> foreign.read(type, in);
        }
        DatumReader<T> avro = new SpecificDatumReader<>(writer, schema, SpecificData.getForClass(type));
        return in -> avro.read(null, in);
    }

    private T decode(Schema writer, Decoding<T> decoding, byte[] bytes, int start) {
        AvroBounds.check(writer, bytes, start);
        try {
            return decoding.read(DecoderFactory.get().binaryDecoder(bytes, start, bytes.length - start, null));
        } catch (SerializationException e) {
            throw new SerializationException(
                    "not a " + schema.getName() + ": " + e.getMessage() + "; it was written as " + writer.getFullName(),
                    e);
        } catch (IOException | RuntimeException e) {
            throw new SerializationException("not a " + schema.getName() + ": " + explain(writer, e), e);
        }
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
