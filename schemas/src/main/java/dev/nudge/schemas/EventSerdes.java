package dev.nudge.schemas;

import static java.util.Objects.requireNonNull;

import dev.nudge.schemas.internal.avro.EventSchemas;
import dev.nudge.schemas.internal.registry.HttpStatusException;
import dev.nudge.schemas.internal.registry.RegistryClient;
import dev.nudge.schemas.internal.registry.RegistryConfig;
import java.io.EOFException;
import java.net.ConnectException;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.net.http.HttpTimeoutException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;

/** Reads and writes a deployment's events, with Nudge's own serdes or the classes that its settings name. */
public final class EventSerdes {
    public static final String SERIALIZER = "value.serializer";
    public static final String DESERIALIZER = "value.deserializer";

    private final Serializer<SpecificRecord> serializer;
    private final Map<Topic<?>, Deserializer<?>> deserializers = new HashMap<>();
    private final Map<Topic<?>, String> names = new HashMap<>();

    /**
     * @param topicName gives the full name of a topic
     * @throws KafkaException if a setting is wrong
     */
    public EventSerdes(Map<String, String> settings, Function<Topic<?>, String> topicName) {
        // Another deserializer looks the classes up by name, so Avro must trust them first.
        Topic.ALL.forEach(Topic::schema);

        String serializerClass = settings.get(SERIALIZER);
        String deserializerClass = settings.get(DESERIALIZER);
        if ((serializerClass == null) != (deserializerClass == null)) {
            throw new ConfigException("name both " + SERIALIZER + " and " + DESERIALIZER + ", or neither");
        }
        if (serializerClass == null || deserializerClass == null) {
            RegistryClient registry = new RegistryClient(settings);
            serializer = new EventSerializer<>(registry);
            Topic.ALL.forEach(topic -> deserializers.put(topic, new EventDeserializer<>(topic.type(), registry)));
        } else {
            Map<String, String> withDefaults =
                    new HashMap<>(Map.of("specific.avro.reader", "true", "avro.remove.java.properties", "true"));
            withDefaults.putAll(settings);
            serializer = named(SERIALIZER, serializerClass, Serializer.class);
            serializer.configure(withDefaults, false);
            Deserializer<?> deserializer = new NamedDeserializer(
                    () -> {
                        Deserializer<?> named = named(DESERIALIZER, deserializerClass, Deserializer.class);
                        named.configure(withDefaults, false);
                        return named;
                    },
                    this::blankRecord);
            Topic.ALL.forEach(topic -> deserializers.put(topic, deserializer));
        }
        Topic.ALL.forEach(topic -> names.put(topic, topicName.apply(topic)));
    }

    /** The names of the registry's and the serdes' settings. */
    public static Set<String> registrySettings() {
        Set<String> names = new HashSet<>(RegistryConfig.names());
        new ConfigDef().withClientSslSupport().names().forEach(name -> names.add(RegistryConfig.PREFIX + name));
        return names;
    }

    /** The serdes to name when the configuration names none: Confluent's, where the build has added them. */
    public static Map<String, String> defaultSerdes() {
        String confluent = "io.confluent.kafka.serializers.KafkaAvro";
        return EventSerdes.class.getResource("/" + confluent.replace('.', '/') + "Serializer.class") == null
                ? Map.of()
                : Map.of(SERIALIZER, confluent + "Serializer", DESERIALIZER, confluent + "Deserializer");
    }

    /** Registers or looks up a topic's schema now, so that writing to it never needs the registry. */
    public void register(Topic<?> topic) {
        try {
            ProducerRecord<byte[], byte[]> unused = blankRecord(requireNonNull(names.get(topic)));
        } catch (RegistryUnavailableException e) {
            throw e;
        } catch (RuntimeException e) {
            throw NamedDeserializer.blamesRegistry(e) ? NamedDeserializer.unavailable(e) : e;
        }
    }

    private ProducerRecord<byte[], byte[]> blankRecord(String name) {
        Topic<?> topic = Topic.ALL.stream()
                .filter(each -> name.equals(names.get(each)))
                .findFirst()
                .orElseThrow();
        Headers headers = new RecordHeaders();
        return new ProducerRecord<>(
                name, null, null, null, serializer.serialize(name, headers, EventSchemas.blank(topic.type())), headers);
    }

    /** Whether the registry is there but slow or overloaded. If it is not, a setting is the likelier cause. */
    public static boolean isBusy(RegistryUnavailableException outage) {
        return NamedDeserializer.causes(outage)
                .anyMatch(cause -> cause instanceof HttpTimeoutException
                        || cause instanceof SocketTimeoutException
                        || cause instanceof EOFException
                        || (cause instanceof SocketException && !(cause instanceof ConnectException))
                        || (cause instanceof HttpStatusException answer && answer.isTemporary()));
    }

    /** The serializer may add to the headers, which must go with the value. */
    public <T extends SpecificRecord> byte[] write(Topic<T> topic, Headers headers, T event) {
        return serializer.serialize(names.get(topic), headers, event);
    }

    /** An event for a producer, with no key. */
    public <T extends SpecificRecord> ProducerRecord<byte[], byte[]> record(Topic<T> topic, T event) {
        Headers headers = new RecordHeaders();
        return new ProducerRecord<>(names.get(topic), null, null, null, write(topic, headers, event), headers);
    }

    /**
     * @throws SerializationException if the record can never be read
     * @throws RegistryUnavailableException if trying again may work
     */
    public <T extends SpecificRecord> T read(Topic<T> topic, Headers headers, byte @Nullable [] value) {
        return read(topic, headers, value, warning -> {});
    }

    /** @param onUnreadRating told of a reward whose schema has no field {@code reward}, but a number under another name */
    public <T extends SpecificRecord> T read(
            Topic<T> topic, Headers headers, byte @Nullable [] value, Consumer<String> onUnreadRating) {
        Deserializer<?> deserializer = requireNonNull(deserializers.get(topic));
        Object event;
        try {
            event = deserializer instanceof EventDeserializer<?> own
                    ? own.read(names.get(topic), headers, value, onUnreadRating)
                    : deserializer.deserialize(names.get(topic), headers, value);
        } catch (RegistryUnavailableException | InterruptException e) {
            throw e;
        } catch (RuntimeException e) {

            // A named deserializer has the first word, since it may read JSON in its own way.
            if (deserializer instanceof NamedDeserializer
                    && value != null
                    && InputJson.holds(topic.type(), headers, value)) {
                return InputJson.read(topic.type(), value);
            }
            throw e instanceof SerializationException known ? known : new SerializationException(e.toString(), e);
        }
        if (!topic.type().isInstance(event)) {
            throw new SerializationException(
                    event == null
                            ? "the value is null"
                            : "not a " + topic.type().getSimpleName());
        }
        return topic.type().cast(event);
    }

    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // A class name says nothing of type arguments.
    private static <T> T named(String setting, String className, Class<?> kind) {
        try {
            return (T) Utils.newInstance(className, kind);
        } catch (ClassNotFoundException | ClassCastException e) {
            throw new ConfigException(setting + " names " + className + ", which is not a " + kind.getSimpleName()
                    + " on the class path; put its jar in the lib folder, or in the folder that NUDGE_JARS names");
        }
    }
}
