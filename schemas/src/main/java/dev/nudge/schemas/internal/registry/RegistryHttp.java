package dev.nudge.schemas.internal.registry;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.nudge.schemas.RegistryUnavailableException;
import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;

/** Calls the registry, at whichever of its addresses answers. */
public final class RegistryHttp {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final String CONTENT_TYPE = "application/vnd.schemaregistry.v1+json";
    /** Well inside a transaction's timeout. It doubles while the registry is slower than that. */
    private static final long MIN_TIMEOUT_MILLIS = 3_000;

    private static final long MAX_TIMEOUT_MILLIS = 24_000;
    /** The codes of a registry's own refusals have five digits. Any server can say 404. */
    private static final int LEAST_REGISTRY_CODE = 10_000;

    /** An answer about the schema: a success, or a refusal with one of the registry's own codes. */
    public record Answer(int errorCode, JsonNode body) {}

    /** {@code url} holds no password, so it may be shown. */
    private record Address(String url, @Nullable String authorization) {}

    private final List<Address> addresses;
    private final HttpClient client;
    private volatile int preferred;
    private volatile long timeoutMillis = MIN_TIMEOUT_MILLIS;

    public RegistryHttp(RegistryConfig config) {
        addresses = config.urls().stream()
                .map(url -> new Address(url.toString().replaceFirst("//[^/]*@", "//"), config.authorization(url)))
                .toList();
        client = HttpClient.newBuilder()
                .version(HttpClient.Version.HTTP_1_1)
                .sslContext(config.sslContext())
                .build();
    }

    /** @throws RegistryUnavailableException whose cause is the failure of the address that answered last */
    public Answer get(String path) {
        return call("GET", path, HttpRequest.BodyPublishers.noBody());
    }

    Answer post(String path, String schema) {
        String body = JSON.createObjectNode().put("schema", schema).toString();
        return call("POST", path, HttpRequest.BodyPublishers.ofString(body));
    }

    private Answer call(String method, String path, HttpRequest.BodyPublisher body) {
        IOException firstFailure = null;
        List<String> failures = new ArrayList<>();
        int first = preferred;
        for (int i = 0; i < addresses.size(); i++) {
            int number = (first + i) % addresses.size();
            Address address = addresses.get(number);
            HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(address.url() + path))
                    .method(method, body)
                    .timeout(Duration.ofMillis(timeoutMillis))
                    .header("Content-Type", CONTENT_TYPE)
                    .header("Accept", CONTENT_TYPE + ", application/json");
            if (address.authorization() != null) {
                request.header("Authorization", address.authorization());
            }
            try {
                Answer answer = answer(send(request.build()));
                preferred = number;
                return answer;
            } catch (IOException e) {
                String why = e instanceof ConnectException || e.getMessage() == null ? "no connection" : e.getMessage();
                firstFailure = firstFailure == null ? e : firstFailure;
                failures.add(address.url() + " (" + why + ")");
            } catch (InterruptedException e) {
                throw new InterruptException(e);
            }
        }
        RegistryUnavailableException outage =
                new RegistryUnavailableException("cannot use the Schema Registry at " + String.join(" or ", failures)
                        + "; check that it is running, and check kafka.schema.registry.url and its credentials");
        outage.initCause(firstFailure);
        throw outage;
    }

    private HttpResponse<byte[]> send(HttpRequest request) throws IOException, InterruptedException {
        long start = System.nanoTime();
        try {
            return client.send(request, HttpResponse.BodyHandlers.ofByteArray());
        } finally {
            long took = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start);
            timeoutMillis = Math.max(MIN_TIMEOUT_MILLIS, Math.min(2 * took, MAX_TIMEOUT_MILLIS));
        }
    }

    /** A proxy's own error page, even a 404, is no verdict on a schema. */
    private static Answer answer(HttpResponse<byte[]> response) throws IOException {
        int status = response.statusCode();
        if (status != 200 && status != 404 && status != 409 && status != 422) {
            throw new HttpStatusException(status, "");
        }
        try {
            JsonNode body = JSON.readTree(response.body());
            int code = body.path("error_code").asInt();
            if (status == 200 ? !body.has("id") && !body.has("schema") : code < LEAST_REGISTRY_CODE) {
                throw new HttpStatusException(status, " from something that is not a registry");
            }
            return new Answer(code, body);
        } catch (JacksonException e) {
            throw new HttpStatusException(status, " with a body that is not JSON");
        }
    }
}
