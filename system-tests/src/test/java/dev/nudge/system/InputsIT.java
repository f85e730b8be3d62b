package dev.nudge.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.nudge.events.Group;
import dev.nudge.events.Recommendation;
import dev.nudge.schemas.Topic;
import dev.nudge.schemas.internal.registry.RegistryClient;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.avro.Schema;
import org.apache.avro.SchemaBuilder;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecordBuilder;
import org.apache.avro.io.EncoderFactory;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Inputs as other programs write them, and an evaluation of the outcomes that they lead to. */
class InputsIT {
    private static final String CAMPAIGN = """
            c:
              segments: {member: [true, false]}
              items: [standard, express]
              policy: {random: 0.8}
              control: {share: 0.2, item: standard}
              compensation: none
            """;

    @Test
    void jsonAndAForeignSchemaLeadToALogThatCanBeEvaluated(@TempDir Path folder) throws IOException {
        try (Shop shop = new Shop(folder, CAMPAIGN)) {
            Api api = new Api(shop.start().url());
            assertThat(shop.nudge("evaluate").err()).contains("no outcomes yet");

            for (int i = 0; i < 500; i++) {
                send(
                        shop,
                        Topic.CONTEXTS,
                        "{\"campaign\": \"c\", \"eventId\": %d, \"segments\": {\"member\": %b}}"
                                .formatted(i, i % 2 == 0)
                                .getBytes(UTF_8));
            }
            await().atMost(Child.PATIENCE).until(() -> shop.count(Topic.RECOMMENDATIONS, any -> true) == 500);
            List<Recommendation> decisions = new ArrayList<>();
            shop.count(Topic.RECOMMENDATIONS, decisions::add);
            for (Recommendation decision : decisions) {
                send(
                        shop,
                        Topic.REWARDS,
                        "{\"decisionId\": \"%s\", \"accepted\": true, \"reward\": %s}"
                                .formatted(
                                        decision.getDecisionId(),
                                        decision.getItem().equals("express") ? 0.75 : 0.25)
                                .getBytes(UTF_8));
            }
            send(
                    shop,
                    Topic.REWARDS,
                    starsInPlaceOfReward(shop, decisions.get(0).getDecisionId()));
            await().atMost(Child.PATIENCE).until(() -> shop.count(Topic.OUTCOMES, any -> true) == 500);

            JsonNode result = shop.nudge("evaluate", "--campaign", "c", "--fixed", "express", "--json")
                    .succeeded()
                    .json();

            assertThat(result.get("rows").asLong())
                    .isEqualTo(decisions.stream()
                            .filter(each -> each.getGroup() == Group.LEARNING)
                            .count())
                    .isLessThan(450);
            assertThat(result.at("/policies/1/estimate").asDouble())
                    .as("random")
                    .isCloseTo(0.5, within(0.07));
            assertThat(result.at("/policies/3/estimate").asDouble()).isCloseTo(0.75, within(1e-9));
            assertThat(result.at("/policies/3/effectiveRows").asDouble()).isGreaterThan(100);
            await().atMost(Child.PATIENCE)
                    .untilAsserted(() ->
                            assertThat(api.call("/metrics", null).body()).contains("nudge_unread_ratings_total 1.0"));
            assertThat(shop.cleanAudit().get("deadLetters").asLong()).isZero();
        }
    }

    private static byte[] starsInPlaceOfReward(Shop shop, String decisionId) throws IOException {
        Schema schema = SchemaBuilder.record("Reward")
                .fields()
                .requiredString("decisionId")
                .requiredBoolean("accepted")
                .requiredInt("stars")
                .endRecord();
        int id = new RegistryClient(TestCluster.settings())
                .register(shop.name + "-stars", schema)
                .id();
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        bytes.write(ByteBuffer.allocate(5).put((byte) 0).putInt(id).array());
        new GenericDatumWriter<>(schema)
                .write(
                        new GenericRecordBuilder(schema)
                                .set("decisionId", decisionId)
                                .set("accepted", true)
                                .set("stars", 4)
                                .build(),
                        EncoderFactory.get().directBinaryEncoder(bytes, null));
        return bytes.toByteArray();
    }

    private static void send(Shop shop, Topic<?> topic, byte[] value) {
        shop.send(new ProducerRecord<>(shop.name + "." + topic.suffix(), value));
    }
}
