package dev.nudge.schemas.internal.registry;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nudge.schemas.internal.avro.EventSchemas;
import java.net.URLEncoder;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.apache.avro.Schema;
import org.apache.kafka.common.errors.SerializationException;

/** Finds the ids of schemas, and the schemas of ids. It is thread-safe. */
public final class RegistryClient {
    /** Ids count up, so one that is unknown now may be the next to be registered. */
    static final long UNKNOWN_FOR_NANOS = TimeUnit.SECONDS.toNanos(30);

    private static final int MAX_UNKNOWN = 10_000;

    private record Unknown(long since, String reason) {}

    private final RegistryHttp http;
    private final boolean autoRegister;
    private final LongSupplier nanoTime;
    private final Map<SchemaId, Schema> schemas = new ConcurrentHashMap<>();
    private final Map<SchemaId, Unknown> unknown = Collections.synchronizedMap(new LinkedHashMap<>() {
        @Override
        protected boolean removeEldestEntry(Map.Entry<SchemaId, Unknown> eldest) {
            return size() > MAX_UNKNOWN;
        }
    });

    public RegistryClient(Map<String, ?> settings) {
        this(settings, System::nanoTime);
    }

    public RegistryClient(Map<String, ?> settings, LongSupplier nanoTime) {
        RegistryConfig config = new RegistryConfig(settings);
        this.http = new RegistryHttp(config);
        this.autoRegister = config.autoRegister();
        this.nanoTime = nanoTime;
    }

    /** Registers a schema, or with {@code auto.register.schemas} off only looks it up. */
    public int id(String subject, Schema schema) {
        String path = "/subjects/" + URLEncoder.encode(subject, UTF_8) + (autoRegister ? "/versions" : "");
        String text = EventSchemas.portable(schema);
        RegistryHttp.Answer answer = http.post(path, text);
        if (answer.errorCode() != 0) {
            throw new SerializationException(
                    autoRegister
                            ? "the Schema Registry refused " + schema.getName() + " under the subject " + subject + ": "
                                    + answer.body().path("message").asText()
                            : "auto.register.schemas is false, and the subject " + subject + " does not hold "
                                    + schema.getName() + ".avsc; register that file under it");
        }
        int id = answer.body().path("id").asInt();
        schemas.put(new SchemaId.Numbered(id), new Schema.Parser().parse(text));
        return id;
    }

    /** @throws SerializationException if the registry says that it has no such Avro schema */
    public Schema schema(SchemaId id) {
        Schema known = schemas.get(id);
        if (known != null) {
            return known;
        }
        Unknown earlier = unknown.get(id);
        if (earlier != null && nanoTime.getAsLong() - earlier.since() < UNKNOWN_FOR_NANOS) {
            throw new SerializationException(earlier.reason());
        }
        RegistryHttp.Answer answer = id instanceof SchemaId.Guid ? http.getIfKnown(id.path()) : http.get(id.path());
        if (answer.errorCode() == RegistryHttp.NO_SUCH_ROUTE) {
            // Any garbage that starts with byte 1 comes here. It must not pass for an outage, nor an outage for it.
            http.get(new SchemaId.Numbered(1).path());
            throw refuse(id, "is a GUID, and this Schema Registry is too old to know any");
        }
        if (answer.errorCode() != 0) {
            throw refuse(id, "is not in the Schema Registry");
        }
        if (!answer.body().path("schemaType").asText("AVRO").equals("AVRO")) {
            throw refuse(id, "is not an Avro schema");
        }
        try {
            Schema schema = new Schema.Parser()
                    .setValidateDefaults(false)
                    .parse(answer.body().path("schema").asText());
            schemas.put(id, schema);
            return schema;
        } catch (RuntimeException e) {
            throw refuse(id, "cannot be parsed: " + e.getMessage());
        }
    }

    private SerializationException refuse(SchemaId id, String why) {
        String reason = "schema " + id + " " + why;
        unknown.put(id, new Unknown(nanoTime.getAsLong(), reason));
        return new SerializationException(reason);
    }
}
