package dev.nudge.sandbox;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import dev.nudge.sandbox.Subjects.Version;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URLDecoder;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The part of Confluent's Schema Registry API that Avro serializers use. */
public final class RegistryApi implements HttpHandler {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final int MAX_BODY_BYTES = 1 << 20;
    /** In a path, the word after one of these is a name or a number. */
    private static final Set<String> COLLECTIONS = Set.of("subjects", "versions", "ids", "guids", "config");

    private final Subjects subjects;

    /** Serves the schemas in a file, which is made when the first one is registered. */
    public RegistryApi(Path file) {
        subjects = new Subjects(file);
    }

    @Override
    public void handle(HttpExchange exchange) throws IOException {
        try (exchange) {
            try {
                send(exchange, 200, answer(exchange));
            } catch (RegistryError e) {
                send(exchange, e.status(), Map.of("error_code", e.code(), "message", String.valueOf(e.getMessage())));
            } catch (UncheckedIOException e) {
                send(exchange, 500, Map.of("error_code", 50001, "message", "Cannot store the schema: " + e.getCause()));
            }
        }
    }

    private Object answer(HttpExchange exchange) throws IOException {
        List<String> path = Arrays.stream(exchange.getRequestURI().getRawPath().split("/", -1))
                .filter(part -> !part.isEmpty())
                .map(part -> URLDecoder.decode(part.replace("+", "%2B"), UTF_8))
                .toList();
        return switch (exchange.getRequestMethod() + " /" + pattern(path)) {
            case "GET /" -> Map.of();
            case "GET /config", "GET /config/*" -> Map.of("compatibilityLevel", "BACKWARD");
            case "GET /schemas/types" -> List.of("AVRO");
            case "GET /schemas/ids/*" ->
                subjects.find(v -> String.valueOf(v.id()).equals(path.get(2)));
            case "GET /schemas/guids/*" -> subjects.find(v -> v.guid().equalsIgnoreCase(path.get(2)));
            case "GET /subjects" -> subjects.names();
            case "GET /subjects/*/versions" ->
                subjects.versions(path.get(1)).stream().map(Version::version).toList();
            case "GET /subjects/*/versions/*" -> subjects.version(path.get(1), path.get(3));
            case "GET /subjects/*/versions/*/schema" ->
                JSON.readTree(subjects.version(path.get(1), path.get(3)).schema());
            case "POST /subjects/*" -> subjects.lookUp(path.get(1), schema(exchange));
            case "POST /subjects/*/versions" -> subjects.register(path.get(1), schema(exchange));
            case "POST /compatibility/subjects/*/versions/*" ->
                Map.of("is_compatible", Subjects.canRead(schema(exchange), subjects.version(path.get(2), path.get(4))));
            default -> throw new RegistryError(404, "HTTP 404 Not Found");
        };
    }

    private static String pattern(List<String> path) {
        String[] parts = path.toArray(String[]::new);
        for (int i = 1; i < parts.length; i++) {
            parts[i] = COLLECTIONS.contains(parts[i - 1]) ? "*" : parts[i];
        }
        return String.join("/", parts);
    }

    private static String schema(HttpExchange exchange) throws IOException {
        JsonNode body;
        try {
            body = JSON.readTree(exchange.getRequestBody().readNBytes(MAX_BODY_BYTES));
        } catch (JacksonException e) {
            throw new RegistryError(400, "The body is not JSON of at most 1 MiB: " + e.getOriginalMessage());
        }
        if (!body.path("schemaType").asText("AVRO").equals("AVRO")) {
            throw new RegistryError(42201, "The sandbox registry holds Avro schemas only");
        }
        return body.path("schema").asText();
    }

    private static void send(HttpExchange exchange, int status, Object answer) throws IOException {
        byte[] body = JSON.writeValueAsBytes(answer);
        exchange.getResponseHeaders().set("Content-Type", "application/vnd.schemaregistry.v1+json");
        exchange.sendResponseHeaders(status, body.length);
        exchange.getResponseBody().write(body);
    }
}
