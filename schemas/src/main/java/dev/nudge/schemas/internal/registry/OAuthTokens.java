package dev.nudge.schemas.internal.registry;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.util.Base64;
import java.util.Map;
import java.util.function.LongSupplier;
import org.apache.kafka.common.config.types.Password;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gets tokens by OAuth's client credentials grant, and renews each before it expires. No message shows a secret. */
final class OAuthTokens {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final Logger LOG = LoggerFactory.getLogger(OAuthTokens.class);
    private static final double RENEWED_AFTER_SHARE = 0.8;

    /** For a token that does not say. If it ends sooner, the registry's 401 renews it. */
    private static final double ASSUMED_SECONDS = 600;

    /** @param bufferSeconds how long before its end a token is renewed at the latest, if it lasts longer than that */
    record Client(
            URI endpoint,
            String id,
            Password secret,
            @Nullable String scope,
            int bufferSeconds) {}

    private final Client client;
    private final HttpCaller http;
    private final LongSupplier nanoTime;
    private @Nullable String token;
    private long fetchedAt;
    private double lifeSeconds;

    OAuthTokens(Client client, HttpCaller http, LongSupplier nanoTime) {
        this.client = client;
        this.http = http;
        this.nanoTime = nanoTime;
    }

    /** @throws IOException never an {@link HttpStatusException} itself, which would be taken for the registry's answer */
    synchronized String get() throws IOException {
        double age = (nanoTime.getAsLong() - fetchedAt) / 1e9;
        double buffered = lifeSeconds > client.bufferSeconds() ? lifeSeconds - client.bufferSeconds() : lifeSeconds;
        if (token != null && age < Math.min(RENEWED_AFTER_SHARE * lifeSeconds, buffered)) {
            return token;
        }
        try {
            token = fetch();
        } catch (IOException e) {
            String failure = "no token from "
                    + RegistryConfig.shown(client.endpoint()).replaceFirst("\\?.*", "") + ": " + HttpCaller.describe(e);
            if (token == null || age >= lifeSeconds) {
                throw new IOException(failure, e);
            }
            LOG.warn("Using the last token until it expires: {}", failure);
        }
        return token;
    }

    /** Drops a token that the registry has refused, unless another thread has already replaced it. */
    synchronized void refused(String used) {
        if (used.equals(token)) {
            token = null;
        }
    }

    /** The request is that of Confluent's client, which does not URL-encode the id or the secret. */
    private String fetch() throws IOException {
        long start = nanoTime.getAsLong();
        HttpCaller.Response response = http.call(
                RegistryConfig.shown(client.endpoint()),
                Map.of(
                        "Authorization",
                        RegistryConfig.basic(client.id() + ":" + client.secret().value()),
                        "Content-Type",
                        "application/x-www-form-urlencoded",
                        "Accept",
                        "application/json"),
                "grant_type=client_credentials"
                        + (client.scope() == null ? "" : "&scope=" + URLEncoder.encode(client.scope(), UTF_8)));
        JsonNode body = parsed(response.body());
        if (response.status() != 200 && response.status() != 201) {
            // Only the standard codes are shown, since a server's own words may quote the request.
            String error = body.path("error").asText();
            throw new HttpStatusException(
                    response.status(),
                    error.matches("(invalid|unauthorized|unsupported|access)_[a-z_]{1,20}") ? " " + error : "");
        }
        String fresh = body.path("access_token").asText("").strip();
        if (!RegistryConfig.fitsAHeader(fresh)) {
            throw new IOException("its answer has no usable access_token");
        }
        fetchedAt = start;
        lifeSeconds = lifeSeconds(body, fresh);
        return fresh;
    }

    /** From the answer, or else from the claims of a JSON Web Token. */
    private static double lifeSeconds(JsonNode answer, String token) {
        double seconds = answer.path("expires_in").asDouble();
        String[] parts = token.split("\\.", -1);
        if (!(seconds > 0) && parts.length == 3) {
            try {
                JsonNode claims = parsed(new String(Base64.getUrlDecoder().decode(parts[1]), UTF_8));
                seconds = claims.path("exp").asDouble() - System.currentTimeMillis() / 1e3;
            } catch (IllegalArgumentException notBase64) {
                return ASSUMED_SECONDS;
            }
        }
        return seconds > 0 ? seconds : ASSUMED_SECONDS;
    }

    /** The parser's complaint is dropped, because it would quote a token. */
    private static JsonNode parsed(String text) {
        try {
            return JSON.readTree(text);
        } catch (JacksonException e) {
            return JSON.missingNode();
        }
    }
}
