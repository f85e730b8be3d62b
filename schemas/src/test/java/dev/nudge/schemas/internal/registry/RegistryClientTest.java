package dev.nudge.schemas.internal.registry;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import dev.nudge.events.Context;
import dev.nudge.sandbox.Ports;
import dev.nudge.sandbox.RegistryApi;
import dev.nudge.schemas.EventSerdes;
import dev.nudge.schemas.RegistryUnavailableException;
import dev.nudge.schemas.Topic;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RegistryClientTest {
    private static final Context CONTEXT = new Context("c", "ørder-1", null, Map.of("x", 0.5), Map.of("city", "Oslo"));

    private final AtomicInteger lookUps = new AtomicInteger();
    /** When not 0, the registry answers everything with this status. */
    private final AtomicInteger brokenWith = new AtomicInteger();

    /** Paths that start with this get the answer of a registry that has no such route. */
    private volatile String lacking = "none";

    private HttpServer server;
    private Map<String, String> settings;
    private EventSerdes events;

    @BeforeEach
    void start(@TempDir Path folder) throws IOException {
        RegistryApi api = new RegistryApi(folder.resolve("schemas.json"));
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", exchange -> {
            lookUps.addAndGet(exchange.getRequestMethod().equals("GET") ? 1 : 0);
            if (exchange.getRequestURI().getPath().startsWith(lacking)) {
                byte[] body = "{\"error_code\": 404, \"message\": \"HTTP 404 Not Found\"}".getBytes(UTF_8);
                exchange.sendResponseHeaders(404, body.length);
                exchange.getResponseBody().write(body);
                exchange.close();
            } else if (brokenWith.get() == 0) {
                api.handle(exchange);
            } else {
                exchange.sendResponseHeaders(brokenWith.get(), -1);
                exchange.close();
            }
        });
        server.start();
        settings = Map.of(
                "schema.registry.url", "http://127.0.0.1:" + server.getAddress().getPort());
        events = with(Map.of());
    }

    @AfterEach
    void stop() {
        server.stop(0);
    }

    @Test
    void anUnknownIdCostsOneLookUpAndIsAskedForAgainLater() {
        AtomicLong clock = new AtomicLong();
        RegistryClient client = new RegistryClient(settings, clock::get);
        SchemaId next = new SchemaId.Numbered(1);
        for (int i = 0; i < 100; i++) {
            assertThatThrownBy(() -> client.schema(next)).hasMessageContaining("not in the Schema Registry");
        }
        assertThat(lookUps).hasValue(1);
        events.register(Topic.CONTEXTS);
        clock.addAndGet(RegistryClient.UNKNOWN_FOR_NANOS);
        assertThat(client.schema(next).getName()).isEqualTo("Context");
    }

    @ParameterizedTest
    @ValueSource(ints = {401, 403, 404, 429, 500, 503, 200})
    void troubleAtTheRegistryIsNeverTheRecordsFault(int status) {
        byte[] value = with(Map.of()).record(Topic.CONTEXTS, CONTEXT).value();
        brokenWith.set(status);
        assertThatThrownBy(() -> read(value)).isInstanceOf(RegistryUnavailableException.class);
        brokenWith.set(0);
        assertThat(read(value)).isEqualTo(CONTEXT);
    }

    @Test
    void aGuidIsUnreadableToAnOldRegistryButNotToAWrongAddress() {
        byte[] garbage = HexFormat.of().parseHex("01".repeat(20));
        lacking = "/";
        assertThatThrownBy(() -> read(garbage)).isInstanceOf(RegistryUnavailableException.class);
        lacking = "/schemas/guids";
        assertThatThrownBy(() -> read(garbage))
                .isInstanceOf(SerializationException.class)
                .hasMessageContaining("too old");
    }

    @Test
    void triesEveryAddressAndShowsNoPassword() {
        String dead = "http://user:hunter2@127.0.0.1:" + Ports.free();
        assertThat(with(Map.of("schema.registry.url", dead + "," + settings.get("schema.registry.url")))
                        .record(Topic.CONTEXTS, CONTEXT)
                        .value())
                .isNotEmpty();
        assertThatThrownBy(() -> with(Map.of("schema.registry.url", dead)).register(Topic.CONTEXTS))
                .isInstanceOf(RegistryUnavailableException.class)
                .hasMessageNotContaining("hunter2");
    }

    private EventSerdes with(Map<String, String> more) {
        Map<String, String> merged = new HashMap<>(settings);
        merged.putAll(more);
        return new EventSerdes(merged, topic -> "n." + topic.suffix());
    }

    private Context read(byte[] value) {
        return events.read(Topic.CONTEXTS, new RecordHeaders(), value);
    }
}
