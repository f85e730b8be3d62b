package dev.nudge.schemas;

import java.io.IOException;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Deserializer;
import org.jspecify.annotations.Nullable;

/** A deserializer that the settings name, such as Confluent's. It throws alike for a bad record and for an outage. */
final class NamedDeserializer implements Deserializer<Object> {
    /** How Confluent's client words an answer that is no verdict on the schema. */
    private static final Pattern REGISTRY_TROUBLE = Pattern.compile("error code: (401|403|408|429|5\\d\\d)");
    /** A 403, or a body that is not JSON. Some registries answer so for a schema that does not exist. */
    private static final Pattern MAYBE_THE_RECORD = Pattern.compile("error code: (403|50005)");

    private final Supplier<Deserializer<?>> factory;
    private final Function<String, ProducerRecord<byte[], byte[]>> knownRecord;
    private final Deserializer<?> deserializer;

    /** @param knownRecord gives a valid record of a topic */
    NamedDeserializer(Supplier<Deserializer<?>> factory, Function<String, ProducerRecord<byte[], byte[]>> knownRecord) {
        this.factory = factory;
        this.knownRecord = knownRecord;
        this.deserializer = factory.get();
    }

    @Override
    public @Nullable Object deserialize(String topic, byte @Nullable [] value) {
        return deserialize(topic, new RecordHeaders(), value);
    }

    @Override
    public @Nullable Object deserialize(String topic, Headers headers, byte @Nullable [] value) {
        try {
            return deserializer.deserialize(topic, headers, value);
        } catch (RuntimeException failure) {
            if (!answered(failure, MAYBE_THE_RECORD) || !readsKnownRecord(topic)) {
                throw blamesRegistry(failure) ? unavailable(failure) : failure;
            }
        }
        try {
            return deserializer.deserialize(topic, headers, value);
        } catch (RuntimeException again) {
            throw blamesRegistry(again) && !answered(again, MAYBE_THE_RECORD) ? unavailable(again) : again;
        }
    }

    /** A new deserializer has no cache, so it must ask the registry. */
    private boolean readsKnownRecord(String topic) {
        try (Deserializer<?> fresh = factory.get()) {
            ProducerRecord<byte[], byte[]> known = knownRecord.apply(topic);
            return fresh.deserialize(topic, known.headers(), known.value()) != null;
        } catch (RuntimeException outage) {
            return false;
        }
    }

    static RegistryUnavailableException unavailable(RuntimeException failure) {
        RegistryUnavailableException outage =
                new RegistryUnavailableException("cannot use the Schema Registry: " + failure.getMessage());
        outage.initCause(failure);
        return outage;
    }

    static boolean blamesRegistry(Throwable failure) {
        return answered(failure, REGISTRY_TROUBLE)
                || causes(failure)
                        .anyMatch(cause -> cause instanceof RetriableException
                                || cause instanceof AuthenticationException
                                || cause instanceof AuthorizationException
                                || (cause instanceof IOException
                                        && cause.getClass().getName().matches("javax?\\.net\\..*")));
    }

    private static boolean answered(Throwable failure, Pattern code) {
        return causes(failure)
                .anyMatch(cause -> cause.getClass().getName().endsWith("RestClientException")
                        && code.matcher(String.valueOf(cause.getMessage())).find());
    }

    static Stream<Throwable> causes(Throwable failure) {
        return Stream.iterate(failure, Objects::nonNull, Throwable::getCause);
    }
}
