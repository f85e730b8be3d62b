package dev.nudge.schemas;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nudge.events.Context;
import dev.nudge.events.Reward;
import dev.nudge.sandbox.Registry;
import dev.nudge.schemas.internal.avro.EventSchemas;
import dev.nudge.schemas.internal.registry.RegistryClient;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Schemas as Kafka Connect, ksqlDB and people write them. Values are given in Avro's JSON encoding. */
class ForeignSchemasTest {
    private static final String DECIMAL = "{'type':'bytes','logicalType':'decimal','precision':4,'scale':2}";
    private static final String PAIRS =
            "{'type':'array','items':{'type':'record','name':'E','fields':[{'name':'key','type':['null','string']},{'name':'value','type':'float'}]}}";

    private final List<String> warnings = new ArrayList<>();
    private Registry registry;
    private Map<String, String> settings;
    private EventSerdes events;
    private int subjects;

    @BeforeEach
    void start(@TempDir Path folder) {
        registry = new Registry(folder.resolve("schemas.json"), 0);
        settings = Map.of("schema.registry.url", registry.url());
        events = new EventSerdes(settings, Topic::suffix);
    }

    @AfterEach
    void stop() {
        registry.close();
    }

    static Stream<Arguments> features() {
        return Stream.of(
                Arguments.of(
                        "features",
                        "['null',{'type':'map','values':['null','double']}]",
                        "{'map':{'x':{'double':2.5},'y':null}}"),
                Arguments.of("FEATURES", "{'type':'map','values':'double'}", "{'x':2.5}"),
                Arguments.of("features", PAIRS, "[{'key':{'string':'x'},'value':2.5}]"),
                Arguments.of("features", "{'type':'map','values':" + DECIMAL + "}", "{'x':'\\u0000\\u00fa'}"),
                Arguments.of("features", "{'type':'map','values':'string'}", "{'x':'2.5'}"),
                Arguments.of(
                        "Features",
                        "{'type':'record','name':'F','fields':[{'name':'x','type':'double'}]}",
                        "{'x':2.5}"));
    }

    @ParameterizedTest
    @MethodSource("features")
    void featuresAreReadInAnyShape(String name, String type, String value) throws IOException {
        Context context = read(
                Topic.CONTEXTS,
                "CAMPAIGN",
                "['null','string']",
                "{'string':'c'}",
                "note",
                "{'type':'array','items':'int'}",
                "[1,2]",
                "eventId",
                "'long'",
                "12",
                "segments",
                "['null',{'type':'map','values':'string'}]",
                "null",
                name,
                type,
                value);

        assertThat(context).isEqualTo(new Context("c", "12", null, Map.of("x", 2.5), Map.of()));
    }

    @Test
    void aRatingIsReadInAnyCaseAndAsADecimal() throws IOException {
        assertThat(reward("REWARD", "'double'", "4.5").getReward()).isEqualTo(4.5);
        assertThat(reward("reward", "['null'," + DECIMAL + "]", "{'bytes':'\\u00fe\\u003e'}")
                        .getReward())
                .isEqualTo(-4.5);
        assertThat(reward("Reward", "'double'", "1", "reward", "'double'", "2").getReward())
                .as("the exact name wins")
                .isEqualTo(2);
        assertThat(warnings).isEmpty();
    }

    @Test
    void aNumberUnderAnotherNameIsWarnedOf() throws IOException {
        reward("at", "{'type':'long','logicalType':'timestamp-millis'}", "1", "note", "'string'", "'x'");
        reward("stars", "'int'", "4", "reward", "'int'", "4");
        assertThat(warnings).isEmpty();

        assertThat(reward("stars", "['null','int']", "{'int':4}").getReward()).isNull();
        assertThat(warnings).singleElement().asString().contains("no field reward", "stars");
    }

    @Test
    void aRefusalNamesTheField() {
        assertThatThrownBy(() -> reward("reward", "'string'", "'good'"))
                .hasMessageContaining("reward must be a finite number");
        assertThatThrownBy(() -> reward("reward", DECIMAL, "''"))
                .hasMessageContaining("reward must be a finite number");
        assertThatThrownBy(() -> reward("REWARD", "'int'", "1", "Reward", "'int'", "2"))
                .hasMessageContaining("reward is given twice");
        assertThatThrownBy(() ->
                        read(Topic.CONTEXTS, "campaign", "'string'", "'c'", "eventId", "['null','string']", "null"))
                .isInstanceOf(SerializationException.class)
                .hasMessageContaining("eventId is missing");
        assertThatThrownBy(() -> read(
                        Topic.CONTEXTS,
                        "campaign",
                        "'string'",
                        "'c'",
                        "eventId",
                        "'int'",
                        "1",
                        "features",
                        PAIRS,
                        "[{'key':null,'value':1}]"))
                .hasMessageContaining("a key in features");
    }

    @Test
    void whereOnlyTheFirstReleasesSchemaIsRegisteredAContextKeepsItsLimits() {
        new RegistryClient(settings).register("contexts-value", EventSchemas.ofFirstRelease(Topic.CONTEXTS.schema()));
        EventSerdes readOnly = new EventSerdes(
                Map.of("schema.registry.url", registry.url(), "auto.register.schemas", "false"), Topic::suffix);
        Context plain = new Context("c", "e", null, Map.of("x", 1.0), Map.of());
        Context limited =
                Context.newBuilder(plain).setExcludedItems(List.of("mug")).build();

        assertThat(readOnly.record(Topic.CONTEXTS, plain).value()[0]).isZero();
        assertThat(events.read(
                        Topic.CONTEXTS,
                        new RecordHeaders(),
                        readOnly.record(Topic.CONTEXTS, limited).value()))
                .isEqualTo(limited);
    }

    private Reward reward(String... more) throws IOException {
        return read(
                Topic.REWARDS,
                Stream.concat(
                                Stream.of("decisionId", "'string'", "'d'", "accepted", "'boolean'", "true"),
                                Stream.of(more))
                        .toArray(String[]::new));
    }

    /** @param fields the name, type and value of each field in turn */
    private <T extends SpecificRecord> T read(Topic<T> topic, String... fields) throws IOException {
        StringJoiner types = new StringJoiner(
                ",", "{'type':'record','name':'" + topic.type().getSimpleName() + "','fields':[", "]}");
        StringJoiner values = new StringJoiner(",", "{", "}");
        for (int i = 0; i < fields.length; i += 3) {
            types.add("{'name':'" + fields[i] + "','type':" + fields[i + 1] + "}");
            values.add("'" + fields[i] + "':" + fields[i + 2]);
        }
        Schema schema = new Schema.Parser().parse(types.toString().replace('\'', '"'));
        Object record = new GenericDatumReader<>(schema)
                .read(
                        null,
                        DecoderFactory.get()
                                .jsonDecoder(schema, values.toString().replace('\'', '"')));
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        int id = new RegistryClient(settings)
                .register("writer-" + subjects++, schema)
                .id();
        bytes.write(ByteBuffer.allocate(5).put((byte) 0).putInt(id).array());
        new GenericDatumWriter<>(schema).write(record, EncoderFactory.get().directBinaryEncoder(bytes, null));
        return events.read(topic, new RecordHeaders(), bytes.toByteArray(), warnings::add);
    }
}
