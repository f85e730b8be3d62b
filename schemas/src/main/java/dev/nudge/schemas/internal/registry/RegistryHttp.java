package dev.nudge.schemas.internal.registry;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.nudge.schemas.RegistryUnavailableException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import javax.net.ssl.SSLSocketFactory;
import org.jspecify.annotations.Nullable;

/** Calls the registry, at whichever of its addresses answers. */
public final class RegistryHttp {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final String CONTENT_TYPE = "application/vnd.schemaregistry.v1+json";

    /** The codes of a registry's own refusals have five digits. Any server can say 404. */
    private static final int LEAST_REGISTRY_CODE = 10_000;

    /** An answer about the schema: a success, or a refusal with one of the registry's own codes. */
    public record Answer(int errorCode, JsonNode body) {}

    /** {@code url} holds no password, so it may be shown. */
    private record Address(String url, Map<String, String> headers) {}

    private final List<Address> addresses;
    private final HttpCaller http;
    private final @Nullable OAuthTokens tokens;
    private volatile int preferred;

    public RegistryHttp(RegistryConfig config, LongSupplier nanoTime) {
        addresses = config.urls().stream()
                .map(url -> new Address(RegistryConfig.shown(url), config.headers(url)))
                .toList();
        SSLSocketFactory sockets = config.sslSockets();
        http = new HttpCaller(sockets);
        OAuthTokens.Client client = config.oauthClient();
        tokens = client == null ? null : new OAuthTokens(client, new HttpCaller(sockets), nanoTime);
    }

    /** @throws RegistryUnavailableException whose cause is the failure of the address that answered last */
    public Answer get(String path) {
        return call(path, null);
    }

    Answer post(String path, String schema) {
        String body = JSON.createObjectNode().put("schema", schema).toString();
        return call(path, body);
    }

    private Answer call(String path, @Nullable String body) {
        IOException firstFailure = null;
        List<String> failures = new ArrayList<>();
        int first = preferred;
        for (int i = 0; i < addresses.size(); i++) {
            int number = (first + i) % addresses.size();
            Address address = addresses.get(number);
            try {
                Answer answer = answer(send(address, path, body));
                preferred = number;
                return answer;
            } catch (IOException e) {

                firstFailure = firstFailure == null ? e : firstFailure;
                failures.add(address.url() + " (" + HttpCaller.describe(e) + ")");
            }
        }
        RegistryUnavailableException outage =
                new RegistryUnavailableException("cannot use the Schema Registry at " + String.join(" or ", failures)
                        + "; check that it is running, and check kafka.schema.registry.url and its credentials");
        outage.initCause(firstFailure);
        throw outage;
    }

    private HttpCaller.Response send(Address address, String path, @Nullable String body) throws IOException {
        Map<String, String> headers = new HashMap<>(address.headers());
        headers.put("Content-Type", CONTENT_TYPE);
        headers.put("Accept", CONTENT_TYPE + ", application/json");
        if (tokens != null) {
            String token = tokens.get();
            headers.put("Authorization", "Bearer " + token);
            HttpCaller.Response response = http.call(address.url() + path, headers, body);
            if (response.status() != 401) {
                return response;
            }
            // A token can be revoked before its time, so a new one gets one try.
            tokens.refused(token);
            headers.put("Authorization", "Bearer " + tokens.get());
        }
        return http.call(address.url() + path, headers, body);
    }

    /** A proxy's own error page, even a 404, is no verdict on a schema. */
    private static Answer answer(HttpCaller.Response response) throws IOException {
        int status = response.status();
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
