package dev.nudge.schemas;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nudge.events.Context;
import dev.nudge.events.Reward;
import dev.nudge.sandbox.Registry;
import dev.nudge.schemas.internal.avro.EventSchemas;
import dev.nudge.schemas.internal.registry.RegistryClient;
import dev.nudge.schemas.internal.registry.RegistryConfig;
import dev.nudge.schemas.internal.registry.RegistryHttp;
import dev.nudge.schemas.internal.registry.SchemaId;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.avro.Schema;
import org.apache.avro.SchemaBuilder;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.generic.GenericRecordBuilder;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.EncoderFactory;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WireFormatTest {
    private static final Context CONTEXT = new Context("c", "ørder-1", null, Map.of("x", 0.5), Map.of("city", "Oslo"));

    private Registry registry;
    private Map<String, String> settings;
    private EventSerdes events;

    @BeforeEach
    void start(@TempDir Path folder) {
        registry = new Registry(folder.resolve("schemas.json"), 0);
        settings = Map.of("schema.registry.url", registry.url());
        events = new EventSerdes(settings, topic -> "n." + topic.suffix());
    }

    @AfterEach
    void stop() {
        registry.close();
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
        UUID guid = UUID.fromString(new RegistryHttp(new RegistryConfig(settings), System::nanoTime)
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
        "6869, wire format",
        "7b7d, campaign is missing",
        "00000000, wire format",
        "0000000001, ends before",
        // A campaign of 2 GB, features with a billion entries, and the same as a block with a size.
        "0000000001feffffff0f, claims more bytes",
        "0000000001026302650080a8d6b907, claims more items",
        "00000000010263026500ffa7d6b90702, claims more items",
        "00000000010263026508, branch",
        "0000000001026302650000000000000000ff, left over",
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

    private Context read(byte[] value) {
        return events.read(Topic.CONTEXTS, new RecordHeaders(), value);
    }

    private byte[] framed(GenericRecord record) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        int id = new RegistryClient(settings)
                .register("writer-" + record.getSchema().getFields().size(), record.getSchema())
                .id();
        bytes.write(ByteBuffer.allocate(5).put((byte) 0).putInt(id).array());
        BinaryEncoder encoder = EncoderFactory.get().directBinaryEncoder(bytes, null);
        new GenericDatumWriter<>(record.getSchema()).write(record, encoder);
        return bytes.toByteArray();
    }
}
