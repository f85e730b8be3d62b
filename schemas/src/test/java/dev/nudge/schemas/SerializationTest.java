package dev.nudge.schemas;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import dev.nudge.events.Context;
import dev.nudge.events.Reward;
import dev.nudge.sandbox.Ports;
import dev.nudge.sandbox.RegistryApi;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.avro.Schema;
import org.apache.avro.SchemaBuilder;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.generic.GenericRecordBuilder;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.EncoderFactory;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.common.utils.Utils;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SerializationTest {
    private static final Context CONTEXT = new Context("c", "ørder-1", null, Map.of("x", 0.5), Map.of("city", "Oslo"));

    private final AtomicInteger lookUps = new AtomicInteger();
    /** When not 0, the registry answers everything with this status. */
    private final AtomicInteger brokenWith = new AtomicInteger();

    /** Paths that start with this get the answer of a registry that has no such route. */
    private volatile String lacking = "none";

    private HttpServer server;
    private Map<String, String> settings;
    private Serialization events;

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
    void writesConfluentsWireFormat() {
        byte[] value =
                events.record(Topic.REWARDS, new Reward("d", true, null, null)).value();
        assertThat(HexFormat.of().formatHex(value)).isEqualTo("0000000001" + "0264" + "01" + "00" + "00");
    }

    @Test
    void readsOlderAndNewerWriters() throws IOException {
        Schema older = SchemaBuilder.record("Context")
                .namespace("dev.nudge.events")
                .fields()
                .requiredString("eventId")
                .requiredString("campaign")
                .endRecord();
        GenericRecord old = new GenericRecordBuilder(older)
                .set("campaign", "c")
                .set("eventId", "e")
                .build();
        assertThat(read(framed(old))).isEqualTo(new Context("c", "e", null, Map.of(), Map.of()));

        Schema newer = new Schema.Parser()
                .parse(EventSchemas.portable(Topic.CONTEXTS.schema())
                        .replace(
                                "\"fields\":[",
                                "\"fields\":[{\"name\":\"tags\",\"type\":{\"type\":\"array\",\"items\":\"string\"}},"));
        GenericRecord extended = new GenericRecordBuilder(newer)
                .set("tags", List.of("a", "b"))
                .set("campaign", "c")
                .set("eventId", "e")
                .set("features", Map.of("x", 2.0))
                .build();
        assertThat(read(framed(extended)).getFeatures().get("x")).isEqualTo(2.0);
    }

    @Test
    void readsASchemaIdFromTheHeader() {
        byte[] value = events.record(Topic.CONTEXTS, CONTEXT).value();
        UUID guid = UUID.fromString(new RegistryHttp(new RegistryConfig(settings))
                .get("/schemas/ids/1")
                .body()
                .get("guid")
                .asText());
        Headers headers = new RecordHeaders()
                .add(
                        SchemaId.HEADER,
                        ByteBuffer.allocate(17)
                                .put((byte) 1)
                                .putLong(guid.getMostSignificantBits())
                                .putLong(guid.getLeastSignificantBits())
                                .array());
        assertThat(events.read(Topic.CONTEXTS, headers, Arrays.copyOfRange(value, 5, value.length)))
                .isEqualTo(CONTEXT);
    }

    @ParameterizedTest
    @CsvSource({
        "'', wire format",
        "7b7d, wire format",
        "00000000, wire format",
        "0000000001, ends before",
        // A campaign of 2 GB, features with a billion entries, and the same as a block with a size.
        "0000000001feffffff0f, claims more bytes",
        "0000000001026302650080a8d6b907, claims more items",
        "00000000010263026500ffa7d6b90702, claims more items",
        "00000000010263026508, branch",
        "000000000102630265000000ff, left over",
    })
    void refusesBrokenBytesWithoutAllocatingWhatTheyClaim(String hex, String cause) {
        events.register(Topic.CONTEXTS);
        assertThatThrownBy(() -> read(HexFormat.of().parseHex(hex)))
                .isInstanceOf(SerializationException.class)
                .hasMessageContaining(cause);
    }

    @Test
    void namesAnEventOnTheWrongTopic() {
        byte[] reward =
                events.record(Topic.REWARDS, new Reward("d", true, null, null)).value();
        assertThatThrownBy(() -> read(reward)).hasMessageContainingAll("not a Context", "dev.nudge.events.Reward");
        assertThatThrownBy(() -> read(null)).hasMessageContaining("null");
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

    @Test
    void usesTheSerdesThatTheSettingsName() {
        Serialization named = with(
                Map.of("value.serializer", StandIn.class.getName(), "value.deserializer", StandIn.class.getName()));
        ProducerRecord<byte[], byte[]> record = named.record(Topic.CONTEXTS, CONTEXT);
        assertThat(named.read(Topic.CONTEXTS, record.headers(), record.value())).isEqualTo(CONTEXT);
        assertThat(record.headers().lastHeader(StandIn.HEADER).value())
                .asString()
                .isEqualTo("n.contexts true");

        assertThatThrownBy(() -> named.read(Topic.CONTEXTS, new RecordHeaders(), record.value()))
                .isInstanceOf(RegistryUnavailableException.class);
        assertThatThrownBy(() -> named.read(Topic.CONTEXTS, record.headers(), new byte[] {1}))
                .isInstanceOf(SerializationException.class);
        assertThatThrownBy(() -> with(Map.of("value.serializer", "no.Such", "value.deserializer", "no.Such")))
                .hasMessageContaining("class path");
    }

    /** Stands in for Confluent's serdes: it keeps the schema's id in a header, and wraps every failure alike. */
    public static final class StandIn implements Serializer<Context>, Deserializer<Context> {
        static final String HEADER = "stand-in";

        private Object specific;

        @Override
        public void configure(Map<String, ?> settings, boolean isKey) {
            specific = settings.get("specific.avro.reader");
        }

        @Override
        public byte[] serialize(String topic, Headers headers, Context event) {
            headers.add(HEADER, (topic + " " + specific).getBytes(UTF_8));
            return serialize(topic, event);
        }

        @Override
        public byte[] serialize(String topic, Context event) {
            try {
                return Utils.toArray(event.toByteBuffer());
            } catch (IOException e) {
                throw new SerializationException(e);
            }
        }

        @Override
        public Context deserialize(String topic, Headers headers, byte[] value) {
            if (headers.lastHeader(HEADER) == null) {
                throw new SerializationException("Error retrieving Avro schema", new ConnectException());
            }
            return deserialize(topic, value);
        }

        @Override
        public Context deserialize(String topic, byte[] value) {
            try {
                return Context.fromByteBuffer(ByteBuffer.wrap(value));
            } catch (IOException e) {
                throw new SerializationException(e);
            }
        }

        @Override
        public void close() {}
    }

    private Serialization with(Map<String, String> more) {
        return new Serialization(new Deployment("n", settings).with(more));
    }

    private Context read(byte[] value) {
        return events.read(Topic.CONTEXTS, new RecordHeaders(), value);
    }

    private byte[] framed(GenericRecord record) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        int id = new RegistryClient(settings)
                .id("writer-" + record.getSchema().getFields().size(), record.getSchema());
        bytes.write(ByteBuffer.allocate(5).put((byte) 0).putInt(id).array());
        BinaryEncoder encoder = EncoderFactory.get().directBinaryEncoder(bytes, null);
        new GenericDatumWriter<>(record.getSchema()).write(record, encoder);
        return bytes.toByteArray();
    }
}
