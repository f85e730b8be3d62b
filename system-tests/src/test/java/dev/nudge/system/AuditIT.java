package dev.nudge.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.nudge.cluster.Cluster;
import dev.nudge.cluster.GroupOffsets;
import dev.nudge.cluster.HopKey;
import dev.nudge.events.Compensation;
import dev.nudge.events.CompensationStatus;
import dev.nudge.events.Context;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.messaging.HopFormat;
import dev.nudge.streams.messaging.HopMessage;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import org.apache.commons.csv.CSVFormat;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The audit and tail commands, on real topics. */
class AuditIT {
    @TempDir
    Path folder;

    @Test
    void theAuditIsCleanUnderTrafficAndAfterRetentionAndFindsAForgedPayment() {
        try (Shop shop = new Shop(folder, Shop.PAYING + "  reward: {window: 2s}");
                Admin admin = shop.deployment().admin()) {
            Api api = new Api(shop.start().url());
            CompletableFuture<Ran> traffic = CompletableFuture.supplyAsync(() -> shop.nudge(
                    "simulate",
                    "--rounds",
                    2400,
                    "--rate",
                    300,
                    "--decline",
                    0.1,
                    "--silent",
                    0.1,
                    "--duplicate",
                    0.1,
                    "--reward-delay",
                    "uniform:1200ms"));
            api.awaitTotals("c", totals -> totals.get("expired").asLong() > 0);
            do {
                shop.cleanAudit();
            } while (!traffic.isDone());
            traffic.join().succeeded();
            JsonNode totals = api.awaitTotals("c", each -> each.get("open").asLong() == 0);
            JsonNode whole = shop.cleanAudit();
            assertThat(whole.get("payableMicros")).isEqualTo(totals.get("payableMicros"));
            assertThat(whole.get("voidMicros")).isEqualTo(totals.get("voidMicros"));
            assertThat(whole.get("deadLetters").asLong()).as("late rewards").isPositive();

            int cut = 0;
            for (String suffix :
                    List.of("contexts", "recommendations", "rewards", "compensations", "outcomes", "dead-letters")) {
                TopicPartition partition =
                        new TopicPartition(shop.name + "." + suffix, suffix.equals("dead-letters") ? 0 : cut++ % 3);
                long end = GroupOffsets.measure(admin, shop.deployment(), List.of(partition.topic()))
                        .ends()
                        .get(partition);
                Cluster.await(admin.deleteRecords(Map.of(partition, RecordsToDelete.beforeOffset(end / 2)))
                        .all());
            }
            assertThat(shop.cleanAudit().get("truncatedTopics")).isNotEmpty();

            shop.send(
                    Topic.COMPENSATIONS,
                    shop.awaitEvent(Topic.COMPENSATIONS, event -> event.getStatus() == CompensationStatus.PAYABLE));
            shop.send(new ProducerRecord<>(shop.name + ".outcomes", new byte[] {7}));
            Ran forged = shop.nudge("audit");
            assertThat(forged.status()).isEqualTo(1);
            assertThat(forged.out()).contains("BREACH of promise 3, SETTLED_TWICE", "UNREADABLE_OUTPUT");
        }
    }

    @Test
    void theAuditFindsAContextThatThePipelineSkipped() {
        try (Shop shop = new Shop(folder, Shop.PAYING);
                Admin admin = shop.deployment().admin()) {
            shop.start().close();
            var skipped = shop.send(shop.events()
                    .record(Topic.CONTEXTS, new Context("c", "skipped", null, Map.of("x", 0.0), Map.of())));
            Map<TopicPartition, OffsetAndMetadata> past = Map.of(
                    new TopicPartition(skipped.topic(), skipped.partition()),
                    new OffsetAndMetadata(skipped.offset() + 1));
            await().atMost(Child.PATIENCE)
                    .ignoreExceptions()
                    .untilAsserted(() -> Cluster.await(
                            admin.alterConsumerGroupOffsets(shop.name, past).all()));
            // A waiting message that is no input excuses nothing.
            shop.send(new ProducerRecord<>(
                    shop.deployment().hop(), 0, new HopKey(0, 0).encode(), HopFormat.encode(new HopMessage.Tick(0))));
            assertThat(shop.nudge("audit", "--json").json().at("/breaches/0").toString())
                    .contains("LOST_INPUT", "c/skipped");
        }
    }

    @Test
    void tailPrintsCommittedEventsOnlyAndItsCsvHoldsNoFormula() throws IOException {
        try (Shop shop = new Shop(folder, Shop.PAYING);
                Producer<byte[], byte[]> crashing =
                        shop.deployment().producer(Map.of("transactional.id", shop.name + "-crashing"))) {
            shop.start();
            shop.teach(0);
            shop.send(
                    Topic.CONTEXTS,
                    new Context("c", "=cmd|'/c calc'!A1", "a,\"b\"\n\u001b[2J", Map.of("x", 0.0), Map.of()));
            Compensation offer = shop.awaitEvent(Topic.COMPENSATIONS, event -> true);
            crashing.initTransactions();
            crashing.beginTransaction();
            Cluster.await(crashing.send(shop.events().record(Topic.COMPENSATIONS, offer)));
            crashing.abortTransaction();

            String csv = shop.nudge("tail", "--format", "csv", "--from-beginning")
                    .succeeded()
                    .out();
            var rows = CSVFormat.RFC4180
                    .builder()
                    .setHeader()
                    .get()
                    .parse(new StringReader(csv))
                    .getRecords();
            assertThat(rows).hasSize(1);
            assertThat(rows.get(0).toMap())
                    .containsEntry("eventId", "'=cmd|'/c calc'!A1")
                    .containsEntry("agentId", offer.getAgentId())
                    .containsEntry("amountMicros", "1000000");
            assertThat(shop.nudge("tail", "--format", "json")
                            .json()
                            .get("eventId")
                            .asText())
                    .isEqualTo(offer.getEventId());
            assertThat(shop.nudge("tail").out())
                    .hasLineCount(2)
                    .contains("OFFERED")
                    .doesNotContain("\u001b");
            assertThat(shop.nudge("tail", "--campaign", "other", "--format", "json")
                            .out())
                    .isEmpty();

            byte[] busy = shop.events()
                    .record(
                            Topic.COMPENSATIONS,
                            Compensation.newBuilder(offer).setCampaign("busy").build())
                    .value();
            crashing.beginTransaction();
            for (int i = 0; i < 3 * 6000; i++) {
                Future<?> unused = crashing.send(new ProducerRecord<>(shop.name + ".compensations", i % 3, null, busy));
            }
            crashing.commitTransaction();
            await().atMost(Child.PATIENCE)
                    .untilAsserted(() -> assertThat(shop.nudge("tail").out()).hasLineCount(21));
            assertThat(shop.nudge("tail", "--campaign", "c").out())
                    .as("far behind a busy campaign")
                    .hasLineCount(2);
        }
    }
}
