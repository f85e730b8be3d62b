package dev.nudge.schemas.internal.registry;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.net.httpserver.HttpServer;
import dev.nudge.events.Context;
import dev.nudge.events.Limit;
import dev.nudge.events.Recommendation;
import dev.nudge.sandbox.Ports;
import dev.nudge.sandbox.RegistryApi;
import dev.nudge.schemas.EventSerdes;
import dev.nudge.schemas.RegistryUnavailableException;
import dev.nudge.schemas.Topic;
import dev.nudge.schemas.internal.avro.EventSchemas;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RegistryClientTest {
    private static final Context CONTEXT = new Context("c", "ørder-1", null, Map.of("x", 0.5), Map.of("city", "Oslo"));

    private final AtomicInteger lookUps = new AtomicInteger();
    /** When not 0, the registry answers everything with this status. */
    private final AtomicInteger brokenWith = new AtomicInteger();

    private record Canned(int status, String body) {}

    /** Answers in place of the registry's own, by a pattern of the path and query. */
    private final Map<String, Canned> canned = new ConcurrentHashMap<>();

    private HttpServer server;
    private Map<String, String> settings;
    private EventSerdes events;

    @BeforeEach
    void start(@TempDir Path folder) throws IOException {
        RegistryApi api = new RegistryApi(folder.resolve("schemas.json"));
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", exchange -> {
            lookUps.addAndGet(exchange.getRequestMethod().equals("GET") ? 1 : 0);
            Canned answer = canned.entrySet().stream()
                    .filter(entry -> exchange.getRequestURI().toString().matches(entry.getKey()))
                    .map(Map.Entry::getValue)
                    .findFirst()
                    .orElse(null);
            if (answer != null) {
                byte[] body = answer.body().getBytes(UTF_8);
                exchange.sendResponseHeaders(answer.status(), body.length);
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
        SchemaKey next = SchemaKey.ofValue("n.contexts", new SchemaId.Numbered(1));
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

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        0000000063                         | 403 | {"message": "Forbidden (missing required ACLs)", "code": 403}
        00ffffffff                         | 400 | {"message": "Bad request", "code": 400}
        0101010101010101010101010101010101 | 404 | Not Found
        0101010101010101010101010101010101 | 404 | {"message": "Not found", "code": 404}
        0101010101010101010101010101010101 | 404 | {"error_code": 404, "message": "HTTP 404 Not Found"}
        """)
    void aRefusalIsTheRecordsFaultOnlyIfAKnownSchemaIsServed(String record, int status, String body) {
        byte[] garbage = HexFormat.of().parseHex(record);
        events.register(Topic.CONTEXTS);
        canned.put(".*", new Canned(status, body));
        assertThatThrownBy(() -> read(garbage)).isInstanceOf(RegistryUnavailableException.class);

        canned.clear();
        canned.put("/schemas/(?!ids/1\\b).*", new Canned(status, body));
        assertThatThrownBy(() -> read(garbage))
                .isInstanceOf(SerializationException.class)
                .hasMessageContaining("HTTP " + status);
        assertThatThrownBy(() -> with(Map.of()).read(Topic.CONTEXTS, new RecordHeaders(), garbage))
                .as("for a reader that knows no id yet")
                .isInstanceOf(SerializationException.class);
    }

    @Test
    void aSchemaThatKeepsFailingWhileOthersAreServedIsGivenUpAfterAMinute() {
        AtomicLong clock = new AtomicLong();
        RegistryClient client = new RegistryClient(settings, clock::get);
        SchemaKey key = SchemaKey.ofValue("n.contexts", new SchemaId.Numbered(9));
        canned.put("/schemas/ids/9.*", new Canned(500, "{}"));
        for (int outage : new int[] {0, 503, 0}) {
            brokenWith.set(outage);
            clock.addAndGet(SchemaFetcher.FAILING_FOR_NANOS);
            assertThatThrownBy(() -> client.schema(key)).isInstanceOf(RegistryUnavailableException.class);
        }
        clock.addAndGet(SchemaFetcher.FAILING_FOR_NANOS);
        assertThatThrownBy(() -> client.schema(key)).isInstanceOf(SerializationException.class);
    }

    @ParameterizedTest
    @ValueSource(strings = {"resolves", "ignores the format", "refuses the format"})
    void aSchemaWithReferencesIsRead(String registry) {
        String place = "{'type': 'record', 'name': 'Place', 'fields': [{'name': 'zip', 'type': 'int'}]}";
        String address = "{'type': 'record', 'name': 'Address', 'fields': [{'name': 'place', 'type': %s}]}";
        String context =
                "{'type': 'record', 'name': 'Context', 'fields': [{'name': 'home', 'type': %s}, {'name': 'campaign', 'type': 'string'}, {'name': 'eventId', 'type': 'string'}]}";
        Canned plain = schema(context.formatted("'Address'"), "address");
        canned.put("/schemas/ids/7(?!.*format=).*", plain);
        if (registry.equals("resolves")) {
            canned.put("/schemas/ids/7.*format=resolved.*", schema(context.formatted(address.formatted(place))));
        } else {
            canned.put(
                    "/schemas/ids/7.*format=resolved.*",
                    registry.startsWith("ignores") ? plain : new Canned(501, "{}"));
            canned.put("/subjects/address/versions/1", schema(address.formatted("'Place'"), "place"));
            canned.put("/subjects/place/versions/1", schema(place));
        }
        assertThat(read(new byte[] {0, 0, 0, 0, 7, 42, 2, 'c', 2, 'e'}))
                .isEqualTo(new Context("c", "e", null, Map.of(), Map.of()));
    }

    @Test
    void anIdIsLookedUpInTheContextOfItsSubject() {
        events.register(Topic.REWARDS);
        canned.put(
                "/schemas/ids/1.*subject=n.contexts-value",
                schema(
                        "{'type': 'record', 'name': 'Context', 'fields': [{'name': 'eventId', 'type': 'string'}, {'name': 'campaign', 'type': 'string'}]}"));
        assertThat(read(new byte[] {0, 0, 0, 0, 1, 2, 'e', 2, 'c'}).getCampaign())
                .isEqualTo("c");
    }

    private static Canned schema(String text, String... referencedSubjects) {
        ObjectNode body = JsonNodeFactory.instance.objectNode().put("schema", text.replace('\'', '"'));
        Stream.of(referencedSubjects)
                .forEach(subject -> body.withArray("references")
                        .addObject()
                        .put("subject", subject)
                        .put("version", 1));
        return new Canned(200, body.toString());
    }

    @Test
    void whereOnlyTheFirstReleasesSchemaIsRegisteredANewSymbolIsWrittenAsUnknown() {
        Schema first = EventSchemas.ofFirstRelease(Topic.RECOMMENDATIONS.schema());
        new RegistryClient(settings).register("n.recommendations-value", first);
        EventSerdes readOnly = with(Map.of("auto.register.schemas", "false"));
        Recommendation event = (Recommendation) EventSchemas.blank(Recommendation.class);
        Map.of(Limit.BUDGET, Limit.BUDGET, Limit.PAUSED, Limit.UNKNOWN).forEach((written, read) -> {
            event.setLimitedBy(written);
            byte[] value = readOnly.record(Topic.RECOMMENDATIONS, event).value();
            assertThat(events.read(Topic.RECOMMENDATIONS, new RecordHeaders(), value)
                            .getLimitedBy())
                    .isEqualTo(read);
        });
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
