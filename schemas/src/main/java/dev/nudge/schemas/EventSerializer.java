package dev.nudge.schemas;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nudge.events.Context;
import dev.nudge.schemas.internal.avro.EventSchemas;
import dev.nudge.schemas.internal.avro.EventWriter;
import dev.nudge.schemas.internal.registry.RegistryClient;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.serialization.Serializer;
import org.jspecify.annotations.Nullable;

/**
 * Writes any Nudge event in Confluent's wire format, under the subject {@code <topic>-value}. It takes {@code
 * schema.registry.url} and the registry's other usual settings, and is thread-safe.
 */
public final class EventSerializer<T extends SpecificRecord> implements Serializer<T> {
    private record Use(String topic, Class<? extends SpecificRecord> type) {}

    private record Format(byte[] prefix, Schema schema) {}

    private final Map<Use, Format> formats = new ConcurrentHashMap<>();
    private @Nullable RegistryClient registry;

    /** Call {@link #configure} before use, as Kafka's clients do for a class named in their settings. */
    public EventSerializer() {}

    EventSerializer(RegistryClient registry) {
        this.registry = registry;
    }

    @Override
    public void configure(Map<String, ?> settings, boolean isKey) {
        registry = new RegistryClient(settings);
    }

    /** @throws RegistryUnavailableException if this is the topic's first event and the registry does not answer */
    @Override
    public byte @Nullable [] serialize(String topic, @Nullable T event) {
        if (event == null) {
            return null;
        }
        Format format = formats.computeIfAbsent(new Use(topic, event.getClass()), this::format);
        if (event instanceof Context context && losesFields(context, format.schema())) {
            return EventJson.brief(context).toString().getBytes(UTF_8);
        }
        try {
            return EventWriter.write(format.prefix(), format.schema(), event);
        } catch (RuntimeException e) {
            throw new SerializationException("cannot write the event: " + e.getMessage(), e);
        }
    }

    /** Under the first release's schema a context would lose its limits and its baseline. As JSON it keeps them. */
    private static boolean losesFields(Context context, Schema registered) {
        return registered.getFields().size() < context.getSchema().getFields().size()
                && EventJson.brief(context)
                        .propertyStream()
                        .anyMatch(field -> registered.getField(field.getKey()) == null);
    }

    private Format format(Use use) {
        RegistryClient.Registered found = Objects.requireNonNull(registry, "call configure first")
                .register(use.topic() + "-value", EventSchemas.of(use.type()));
        return new Format(
                ByteBuffer.allocate(5).put((byte) 0).putInt(found.id()).array(), found.schema());
    }
}
