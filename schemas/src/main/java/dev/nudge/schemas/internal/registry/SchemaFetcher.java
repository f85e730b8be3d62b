package dev.nudge.schemas.internal.registry;

import com.fasterxml.jackson.databind.JsonNode;
import dev.nudge.schemas.RegistryUnavailableException;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.apache.avro.Schema;
import org.apache.kafka.common.errors.SerializationException;

/**
 * Fetches one schema, and tells a registry that is down from one that will never serve it.
 *
 * <p>Registries differ in how they say "no such schema". Redpanda with ACLs answers 403, and one that lacks the route for
 * GUIDs answers 404 with any body. A proxy or a wrong password gives the same answers for every schema. So a refusal
 * counts against the record only if it is repeated right after the registry has served something that is known to exist.
 */
final class SchemaFetcher {
    /** How long the registry may fail with 5xx for one schema while it serves others. */
    static final long FAILING_FOR_NANOS = TimeUnit.MINUTES.toNanos(1);

    private static final int MAX_REFERENCES = 100;

    private final RegistryHttp http;
    private final LongSupplier nanoTime;
    private final Map<String, Long> failingSince = new ConcurrentHashMap<>();

    SchemaFetcher(RegistryHttp http, LongSupplier nanoTime) {
        this.http = http;
        this.nanoTime = nanoTime;
    }

    /**
     * @param knownPath a route that a working registry answers
     * @throws SerializationException with the rest of a sentence about the schema, if it cannot be had
     */
    Schema fetch(SchemaKey key, String knownPath) {
        JsonNode body = get(key.path(), knownPath);
        if (!body.path("schemaType").asText("AVRO").equals("AVRO")) {
            throw new SerializationException("is not an Avro schema");
        }
        if (body.path("references").isEmpty()) {
            return parse(parser(), body);
        }
        try {
            // Asked only now, because a registry that lacks this format may refuse the whole request.
            return parse(parser(), get(key.path("format=resolved"), knownPath));
        } catch (SerializationException notResolved) {
            return withReferences(body, parser(), new HashSet<>(), knownPath);
        }
    }

    private Schema withReferences(JsonNode body, Schema.Parser parser, Set<String> fetched, String knownPath) {
        for (JsonNode reference : body.path("references")) {
            String path = SchemaKey.subjectPath(reference.path("subject").asText()) + "/versions/"
                    + reference.path("version").asInt();
            if (fetched.size() == MAX_REFERENCES) {
                throw new SerializationException("has more than " + MAX_REFERENCES + " references");
            }
            if (fetched.add(path)) {
                Schema unused = withReferences(getReference(path, knownPath), parser, fetched, knownPath);
            }
        }
        return parse(parser, body);
    }

    private JsonNode getReference(String path, String knownPath) {
        try {
            return get(path, knownPath);
        } catch (SerializationException e) {
            throw new SerializationException("refers to " + path + ", which " + e.getMessage());
        }
    }

    private JsonNode get(String path, String knownPath) {
        RegistryHttp.Answer answer;
        try {
            answer = http.get(path);
        } catch (RegistryUnavailableException failure) {
            if (!(failure.getCause() instanceof HttpStatusException)) {
                throw failure;
            }
            answer = getAgain(path, knownPath);
        }
        failingSince.remove(path);
        if (answer.errorCode() != 0) {
            throw new SerializationException("is not in the Schema Registry");
        }
        return answer.body();
    }

    private RegistryHttp.Answer getAgain(String path, String knownPath) {
        Long since = failingSince.remove(path);
        RegistryHttp.Answer unused = http.get(knownPath);
        try {
            return http.get(path);
        } catch (RegistryUnavailableException failure) {
            if (!(failure.getCause() instanceof HttpStatusException refusal) || refusal.status() == 429) {
                throw failure;
            }
            long now = nanoTime.getAsLong();
            if (refusal.isTemporary() && (since == null || now - since < FAILING_FOR_NANOS)) {
                failingSince.put(path, since == null ? now : since);
                throw failure;
            }
            throw new SerializationException("is not in the Schema Registry, or may not be read: it gave HTTP "
                    + refusal.status() + " while it served other schemas");
        }
    }

    private static Schema.Parser parser() {
        return new Schema.Parser().setValidateDefaults(false);
    }

    private static Schema parse(Schema.Parser parser, JsonNode body) {
        try {
            return parser.parse(body.path("schema").asText());
        } catch (RuntimeException e) {
            throw new SerializationException("cannot be parsed: " + e.getMessage());
        }
    }
}
