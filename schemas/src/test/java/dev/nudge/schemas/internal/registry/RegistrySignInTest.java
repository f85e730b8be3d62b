package dev.nudge.schemas.internal.registry;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.nudge.schemas.EventSerdes;
import dev.nudge.schemas.RegistryUnavailableException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntFunction;
import org.apache.kafka.common.utils.Utils;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A token endpoint and a registry on loopback, which expect the requests that Confluent's client makes. */
class RegistrySignInTest {
    private static final String SECRET = "s3cr+t/=";
    private static final String CLIENT =
            "Basic " + Base64.getEncoder().encodeToString(("nudge:" + SECRET).getBytes(UTF_8));

    private final AtomicLong clock = new AtomicLong();
    private final AtomicInteger issued = new AtomicInteger();
    private final List<String> forms = new CopyOnWriteArrayList<>();
    private final List<com.sun.net.httpserver.Headers> requests = new CopyOnWriteArrayList<>();
    private volatile IntFunction<String> tokenAnswer =
            number -> "{\"access_token\": \"token-" + number + "\", \"expires_in\": 3600}";
    private volatile int tokenStatus = 200;
    private volatile String revoked = "";
    private HttpServer server;
    private String address;

    @BeforeEach
    void start() throws IOException {
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/token", exchange -> {
            forms.add(new String(exchange.getRequestBody().readAllBytes(), UTF_8));
            if (!CLIENT.equals(exchange.getRequestHeaders().getFirst("Authorization"))) {
                answer(exchange, 401, "{\"error\": \"invalid_client\", \"error_description\": \"hunter2 is wrong\"}");
            } else {
                answer(exchange, tokenStatus, tokenStatus == 200 ? tokenAnswer.apply(issued.incrementAndGet()) : "{}");
            }
        });
        server.createContext("/schemas", exchange -> {
            requests.add(exchange.getRequestHeaders());
            answer(
                    exchange,
                    revoked.equals(exchange.getRequestHeaders().getFirst("Authorization")) ? 401 : 200,
                    "{\"schema\": \"\\\"int\\\"\"}");
        });
        server.start();
        address = "http://127.0.0.1:" + server.getAddress().getPort();
    }

    @AfterEach
    void stop() {
        server.stop(0);
    }

    @Test
    void signsInWithClientCredentialsAndNamesTheClusterAndThePool() {
        RegistryHttp http = http(oauth(
                "bearer.auth.scope",
                "read write",
                "schema.registry.bearer.auth.logical.cluster",
                "lsrc-1",
                "bearer.auth.identity.pool.id",
                "pool-a"));

        assertThat(tokenAt(0, http)).isEqualTo("Bearer token-1");
        assertThat(forms).containsExactly("grant_type=client_credentials&scope=read+write");
        assertThat(requests.get(0).getFirst("target-sr-cluster")).isEqualTo("lsrc-1");
        assertThat(requests.get(0).getFirst("Confluent-Identity-Pool-Id")).isEqualTo("pool-a");
    }

    @ParameterizedTest
    @CsvSource({"3600, 2880", "1000, 700", "100, 80"})
    void aTokenIsRenewedAfterFourFifthsOfItsLifeOrFiveMinutesBeforeItsEnd(int life, int renewal) {
        tokenAnswer = number -> "{\"access_token\": \"token-" + number + "\", \"expires_in\": \"" + life + "\"}";
        RegistryHttp http = http(oauth());

        assertThat(List.of(tokenAt(0, http), tokenAt(renewal - 1, http), tokenAt(renewal + 1, http)))
                .containsExactly("Bearer token-1", "Bearer token-1", "Bearer token-2");
    }

    @Test
    void aWebTokenSaysItselfWhenItEnds() {
        String claims = "{\"exp\": " + Instant.now().plusSeconds(100_000).getEpochSecond() + "}";
        tokenAnswer = number -> "{\"access_token\": \"h."
                + Base64.getUrlEncoder().encodeToString(claims.getBytes(UTF_8)) + "." + number + "\"}";
        RegistryHttp http = http(oauth());

        assertThat(tokenAt(0, http)).isEqualTo(tokenAt(70_000, http)).isNotEqualTo(tokenAt(90_000, http));
    }

    @Test
    void aRevokedTokenIsReplacedAtOnce() {
        RegistryHttp http = http(oauth());
        revoked = tokenAt(0, http);

        assertThat(tokenAt(1, http)).isEqualTo("Bearer token-2");
    }

    @Test
    void whileTheEndpointIsDownATokenServesUntilItExpiresAndNoRecordIsBlamed() {
        RegistryHttp http = http(oauth());
        String first = tokenAt(0, http);
        tokenStatus = 503;

        assertThat(tokenAt(3500, http)).isEqualTo(first);
        assertThatThrownBy(() -> tokenAt(3601, http))
                .isInstanceOfSatisfying(RegistryUnavailableException.class, outage -> {
                    assertThat(EventSerdes.isBusy(outage)).isTrue();
                    assertThat(outage.getCause()).isNotInstanceOf(HttpStatusException.class);
                });
        tokenStatus = 200;
        assertThat(tokenAt(3602, http)).isEqualTo("Bearer token-2");
    }

    @Test
    void theBrokersOAuthClientCanBeShared() {
        RegistryHttp http = http(Map.of(
                "schema.registry.url",
                address,
                "bearer.auth.credentials.source",
                "SASL_OAUTHBEARER_INHERIT",
                "sasl.oauthbearer.token.endpoint.url",
                address + "/token",
                "sasl.jaas.config",
                "org.apache.kafka.common.security.oauthbearer.OAuthBearerLoginModule required clientId='nudge'"
                        + " clientSecret='" + SECRET + "' scope='kafka' extension_identityPoolId='pool-b';"));

        assertThat(tokenAt(0, http)).isEqualTo("Bearer token-1");
        assertThat(forms).containsExactly("grant_type=client_credentials&scope=kafka");
        assertThat(requests.get(0).getFirst("Confluent-Identity-Pool-Id")).isEqualTo("pool-b");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            bearer.auth.client.secret       | hunter2           | HTTP 401 invalid_client
            bearer.auth.client.id           | ''                | bearer.auth.client.id is missing
            bearer.auth.issuer.endpoint.url | a:hunter2@example | bearer.auth.issuer.endpoint.url must look like
            bearer.auth.logical.cluster     | hunter2 x         | bearer.auth.logical.cluster holds a space
            bearer.auth.credentials.source  | STATIC_TOKEN      | is used only with
            bearer.auth.credentials.source  | CUSTOM            | needs Confluent's own serializers
            """)
    void aWrongSettingIsNamedAndNoSecretIsShown(String name, String value, String message) {
        assertThat(Utils.stackTrace(catchThrowable(() -> tokenAt(0, http(oauth(name, value))))))
                .contains(message)
                .doesNotContain("hunter2", SECRET);
    }

    @Test
    void anAnswerThatCannotBeReadIsNotQuoted() {
        tokenAnswer = number -> "hunter2";

        assertThat(Utils.stackTrace(catchThrowable(() -> tokenAt(0, http(oauth())))))
                .contains("no usable access_token")
                .doesNotContain("hunter2");
    }

    /** A JVM reads its hosts file once, so the client runs in one of its own. */
    @Test
    void aHostNameMayHaveAnUnderscore(@TempDir Path folder) throws IOException, InterruptedException {
        Path hosts = Files.writeString(folder.resolve("hosts"), "127.0.0.1 schema_registry\n");
        Process client = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Djdk.net.hosts.file=" + hosts,
                        "-cp",
                        System.getProperty("java.class.path"),
                        OneLookUp.class.getName(),
                        address.replace("127.0.0.1", "nudge:s3cr+t%2F=@schema_registry"))
                .redirectErrorStream(true)
                .start();
        String output = new String(client.getInputStream().readAllBytes(), UTF_8);

        assertThat(client.waitFor()).as(output).isZero();
        assertThat(requests.get(0).getFirst("Host")).startsWith("schema_registry:");
        assertThat(requests.get(0).getFirst("Authorization")).isEqualTo(CLIENT);
    }

    static final class OneLookUp {
        private OneLookUp() {}

        public static void main(String[] args) {
            new RegistryClient(Map.of("schema.registry.url", args[0]))
                    .schema(SchemaKey.ofValue("t", new SchemaId.Numbered(1)));
        }
    }

    private Map<String, String> oauth(String... more) {
        Map<String, String> settings = new HashMap<>(Map.of(
                "schema.registry.url",
                address,
                "bearer.auth.credentials.source",
                "OAUTHBEARER",
                "bearer.auth.issuer.endpoint.url",
                address + "/token",
                "bearer.auth.client.id",
                "nudge",
                "bearer.auth.client.secret",
                SECRET));
        for (int i = 0; i < more.length; i += 2) {
            settings.put(more[i], more[i + 1]);
        }
        return settings;
    }

    private RegistryHttp http(Map<String, String> settings) {
        return new RegistryHttp(new RegistryConfig(settings), clock::get);
    }

    private String tokenAt(long seconds, RegistryHttp http) {
        clock.set(TimeUnit.SECONDS.toNanos(seconds));
        assertThat(http.get("/schemas/ids/1").errorCode()).isZero();
        return requests.get(requests.size() - 1).getFirst("Authorization");
    }

    private static void answer(HttpExchange exchange, int status, String body) throws IOException {
        byte[] bytes = body.getBytes(UTF_8);
        exchange.sendResponseHeaders(status, bytes.length);
        exchange.getResponseBody().write(bytes);
        exchange.close();
    }
}
