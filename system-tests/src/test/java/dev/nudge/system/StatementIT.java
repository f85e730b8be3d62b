package dev.nudge.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nudge.cluster.Cluster;
import dev.nudge.events.Compensation;
import dev.nudge.events.CompensationStatus;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.settings.SettingsEntry;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StatementIT {
    private static final String CAMPAIGNS = """
            oslo:
              arms: {a: {min: 0, max: 1}}
              compensation: {currency: NOK, maxOffer: 9, budget: 99, period: day, timeZone: Europe/Oslo}
            utc:
              arms: {a: {min: 0, max: 1}}
              compensation: {currency: EUR, maxOffer: 9, budget: 99}
            """;

    @TempDir
    Path folder;

    @Test
    void addsUpWhatBecamePayableOnEachCampaignsOwnDaysAndRefusesWhatRetentionHasCut() {
        try (Shop shop = new Shop(folder, CAMPAIGNS);
                Admin admin = shop.deployment().admin()) {
            String topic = shop.name + ".compensations";
            Cluster.await(
                    admin.createTopics(List.of(new NewTopic(topic, 1, (short) 1).configs(Map.of("retention.ms", "-1"))))
                            .all());
            shop.send(new ProducerRecord<>(
                    topic,
                    0,
                    Instant.parse("2025-03-01T00:00:00Z").toEpochMilli(),
                    null,
                    "a statement that read this would fail".getBytes(UTF_8)));
            pay(shop, "oslo", "007", "2025-03-29T22:59:59Z", CompensationStatus.PAYABLE);
            pay(shop, "oslo", "007", "2025-03-29T23:00:00Z", CompensationStatus.PAYABLE);
            pay(shop, "utc", "=cmd()", "2025-03-29T23:30:00Z", CompensationStatus.PAYABLE);
            pay(shop, "utc", "=cmd()", "2025-03-30T12:00:00Z", CompensationStatus.PAYABLE);
            pay(shop, "utc", "=cmd()", "2025-03-30T12:00:00Z", CompensationStatus.OFFERED);
            pay(shop, "utc", null, "2025-03-30T12:00:00Z", CompensationStatus.PAYABLE);
            pay(shop, "oslo", "007", "2025-03-30T21:59:59Z", CompensationStatus.PAYABLE);
            pay(shop, "oslo", "Åse, \"the\" second", "2025-03-30T22:00:00Z", CompensationStatus.PAYABLE);

            assertThat(statement(shop, "2025-03-30", "2025-03-30")
                            .succeeded()
                            .out()
                            .lines())
                    .containsExactly(
                            "campaign,agentId,currency,payments,amount",
                            "oslo,'007,NOK,2,2.50",
                            "utc,,EUR,1,1.25",
                            "utc,'=cmd(),EUR,1,1.25");
            assertThat(statement(shop, "2025-03-31", "2025-03-31").out())
                    .startsWith("\ufeffcampaign")
                    .contains("\"Åse, \"\"the\"\" second\"");
            assertThat(statement(shop, "2025-03-29", "2025-03-30", "--by", "day")
                            .out()
                            .lines()
                            .skip(1))
                    .containsExactly(
                            "2025-03-29,oslo,NOK,1,1.25",
                            "2025-03-29,utc,EUR,1,1.25",
                            "2025-03-30,oslo,NOK,2,2.50",
                            "2025-03-30,utc,EUR,2,2.50");
            assertThat(statement(shop, "2025-03-29", "2025-03-31", "--by", "campaign", "--json")
                            .json()
                            .get("rows")
                            .findValuesAsText("amountMicros"))
                    .containsExactly("5000000", "3750000");

            Cluster.await(admin.deleteRecords(Map.of(new TopicPartition(topic, 0), RecordsToDelete.beforeOffset(3)))
                    .all());
            Ran cut = statement(shop, "2025-03-30", "2025-03-30");
            assertThat(cut.status() + cut.out()).isEqualTo("2");
            assertThat(cut.err()).contains("retention");
            assertThat(statement(shop, "2025-03-30", "2025-03-30", "--partial")
                            .succeeded()
                            .out())
                    .contains("oslo,'007,NOK,1,1.25");
            statement(shop, "2025-03-31", "2025-03-31").succeeded();
            assertThat(statement(shop, "yesterday", "2025-03-31").status()).isEqualTo(2);
        }
    }

    @Test
    void anEmptyPartitionOfAnOldDeploymentCutsOnlyWhatIsOlderThanItsRetention() {
        try (Shop shop = new Shop(folder, CAMPAIGNS);
                Admin admin = shop.deployment().admin()) {
            String topic = shop.name + ".compensations";
            Cluster.await(admin.createTopics(List.of(
                            new NewTopic(topic, 1, (short) 1).configs(Map.of("retention.ms", "604800000")),
                            new NewTopic(shop.name + ".settings", 1, (short) 1)
                                    .configs(Map.of("cleanup.policy", "compact"))))
                    .all());
            shop.send(new ProducerRecord<>(
                    shop.name + ".settings", 0, 1L, new byte[1], new SettingsEntry.Upgraded().encode()));
            pay(shop, "utc", "a", "2025-03-29T23:30:00Z", CompensationStatus.PAYABLE);
            Cluster.await(admin.deleteRecords(Map.of(new TopicPartition(topic, 0), RecordsToDelete.beforeOffset(1)))
                    .all());
            LocalDate today = LocalDate.now(ZoneOffset.UTC);
            statement(shop, today.minusDays(1).toString(), today.toString()).succeeded();
            assertThat(statement(shop, today.minusDays(8).toString(), today.toString())
                            .status())
                    .isEqualTo(2);
        }
    }

    private static Ran statement(Shop shop, String from, String to, String... more) {
        return shop.nudge(
                "statement",
                Stream.concat(Stream.of("--from", from, "--to", to), Stream.of(more))
                        .toArray());
    }

    private static void pay(Shop shop, String campaign, String agentId, String time, CompensationStatus status) {
        Instant at = Instant.parse(time);
        Compensation event = new Compensation(
                campaign,
                "0",
                "d",
                "e",
                agentId,
                campaign.equals("oslo") ? "NOK" : "EUR",
                at,
                status,
                1_250_000L,
                1.0,
                null,
                "total",
                null,
                null);
        ProducerRecord<byte[], byte[]> record = shop.events().record(Topic.COMPENSATIONS, event);
        shop.send(new ProducerRecord<>(record.topic(), 0, at.toEpochMilli(), null, record.value()));
    }
}
