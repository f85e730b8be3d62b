package dev.nudge.schemas.internal.registry;

import dev.nudge.schemas.RegistryUnavailableException;
import dev.nudge.schemas.internal.avro.EventSchemas;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.apache.avro.Schema;
import org.apache.kafka.common.errors.SerializationException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds the ids of schemas, and the schemas of ids. It is thread-safe. */
public final class RegistryClient {
    /** Ids count up, so one that is unknown now may be the next to be registered. */
    static final long UNKNOWN_FOR_NANOS = TimeUnit.SECONDS.toNanos(30);

    private static final int MAX_UNKNOWN = 10_000;

    private static final Logger LOG = LoggerFactory.getLogger(RegistryClient.class);

    public record Registered(int id, Schema schema) {}

    private record Unknown(long since, String reason) {}

    private final RegistryHttp http;
    private final SchemaFetcher fetcher;
    private final boolean autoRegister;
    private final LongSupplier nanoTime;
    private final Map<SchemaKey, Schema> schemas = new ConcurrentHashMap<>();
    private final Map<SchemaKey, Unknown> unknown = Collections.synchronizedMap(new LinkedHashMap<>() {
        @Override
        protected boolean removeEldestEntry(Map.Entry<SchemaKey, Unknown> eldest) {
            return size() > MAX_UNKNOWN;
        }
    });

    public RegistryClient(Map<String, ?> settings) {
        this(settings, System::nanoTime);
    }

    RegistryClient(Map<String, ?> settings, LongSupplier nanoTime) {
        RegistryConfig config = new RegistryConfig(settings);
        this.http = new RegistryHttp(config, nanoTime);
        this.fetcher = new SchemaFetcher(http, nanoTime);
        this.autoRegister = config.autoRegister();
        this.nanoTime = nanoTime;
    }

    /**
     * Registers a schema, or with {@code auto.register.schemas} off only looks it up. If the registry has only the first
     * release's and takes no other, that one is used, so that an upgrade needs no new registration.
     */
    public Registered register(String subject, Schema schema) {
        try {
            return new Registered(id(subject, schema, autoRegister), schema);
        } catch (SerializationException | RegistryUnavailableException refused) {
            Schema first = EventSchemas.ofFirstRelease(schema);
            int id = idOfEarlier(subject, first, refused);
            if (!first.equals(new Schema.Parser().parse(EventSchemas.portable(schema)))) {
                LOG.warn(
                        "The subject {} holds an earlier {}.avsc, so new enum symbols are written as UNKNOWN; register the file of this release under it, and restart",
                        subject,
                        schema.getName());
            }
            return new Registered(id, first);
        }
    }

    /** @param refused thrown again, unless it is a refusal and the subject holds the earlier schema */
    private int idOfEarlier(String subject, Schema earlier, RuntimeException refused) {
        if (refused instanceof SerializationException
                || (refused.getCause() instanceof HttpStatusException answer && answer.status() == 403)) {
            try {
                return id(subject, earlier, false);
            } catch (SerializationException notThere) {
                refused.addSuppressed(notThere);
            }
        }
        throw refused;
    }

    private int id(String subject, Schema schema, boolean mayRegister) {
        String path = SchemaKey.subjectPath(subject) + (mayRegister ? "/versions" : "");
        String text = EventSchemas.portable(schema);
        RegistryHttp.Answer answer = http.post(path, text);
        if (answer.errorCode() != 0) {
            throw new SerializationException(
                    mayRegister
                            ? "the Schema Registry refused " + schema.getName() + " under the subject " + subject + ": "
                                    + answer.body().path("message").asText()
                            : "auto.register.schemas is false, and the subject " + subject + " does not hold "
                                    + schema.getName() + ".avsc; register that file under it");
        }
        int id = answer.body().path("id").asInt();
        schemas.put(new SchemaKey(subject, new SchemaId.Numbered(id)), new Schema.Parser().parse(text));
        return id;
    }

    /** @throws SerializationException if the registry says that it has no such Avro schema */
    public Schema schema(SchemaKey key) {
        Schema known = schemas.get(key);
        if (known != null) {
            return known;
        }
        Unknown earlier = unknown.get(key);
        if (earlier != null && nanoTime.getAsLong() - earlier.since() < UNKNOWN_FOR_NANOS) {
            throw new SerializationException(earlier.reason());
        }
        try {
            Schema schema = fetcher.fetch(key, knownPath(key.subject()));
            schemas.put(key, schema);
            return schema;
        } catch (SerializationException refused) {
            String reason = "schema " + key.id() + " " + refused.getMessage();
            unknown.put(key, new Unknown(nanoTime.getAsLong(), reason));
            throw new SerializationException(reason);
        }
    }

    /** A schema that has been seen, if possible of the same subject, since ACLs are given by subject. */
    private String knownPath(String subject) {
        return schemas.keySet().stream()
                .max(Comparator.comparing(seen -> seen.subject().equals(subject)))
                .map(SchemaKey::path)
                .orElse(
                        subject.isEmpty()
                                ? new SchemaId.Numbered(1).path()
                                : SchemaKey.subjectPath(subject) + "/versions/latest");
    }
}
