package dev.nudge.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.nudge.cluster.Cluster;
import dev.nudge.cluster.GroupOffsets;
import dev.nudge.cluster.HopKey;
import dev.nudge.events.CompensationStatus;
import dev.nudge.events.Outcome;
import dev.nudge.events.Recommendation;
import dev.nudge.streams.Service;
import dev.nudge.streams.store.Store;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.GroupNotEmptyException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a restart may change, what it may not, and the way out. */
class RestartIT {
    @TempDir
    Path folder;

    @Test
    void aChangeThatWouldCorruptStateIsRefusedUntilAReset() {
        try (Shop shop = new Shop(folder, Shop.PAYING)) {
            Service first = shop.start();
            shop.teach(0);
            Recommendation earlier = shop.decide(0);
            first.close();

            shop.assertRefused("", Shop.PAYING.replace("psi: 0.25", "psi: 0.1"), "the grid", "nudge reset");
            shop.assertRefused(
                    "", Shop.PAYING.replace("{x: {min: 0, max: 1}}", "{x: {min: 0, max: 2}}"), "features was [x 0..1]");
            shop.assertRefused("", Shop.PAYING + "  segments: {city: [Oslo]}", "segments");
            shop.assertRefused("", Shop.PAYING.replace("uniform, psi: 0.25, prior: 0", "adaptive"), "policy.type");
            shop.assertRefused("topics: {partitions: 4}", Shop.PAYING, "topics.partitions", "set it to 3");
            shop.assertRefused("", Shop.PAYING + "  compensation: {period: day}", "compensation.period");
            shop.assertRefused(
                    "",
                    Shop.PAYING + "  compensation: {currency: EUR, maxOffer: 1, budget: 9}",
                    "currency",
                    "new name");
            assertThat(shop.nudge("reset", "--campaign", "c", "--yes").status())
                    .as("a reset keeps spending")
                    .isEqualTo(2);
            shop.assertRefused(
                    "", Shop.PAYING.replace("{a: {min: 0, max: 1}}", "{b: {min: 5, max: 9}}"), "arms was [a 0..1]");

            shop.nudge("reset", "--campaign", "c", "--yes").succeeded();
            Api api = new Api(shop.start().url());
            assertThat(shop.decide(0).getArm()).containsExactly(Map.entry("b", 5.5));
            shop.rate(earlier, 1);
            Outcome outcome = shop.outcome(earlier);
            assertThat(outcome.getArm()).isEqualTo(earlier.getArm());
            assertThat(outcome.getLearnedReward()).isNull();
            assertThat(api.awaitTotals("c", totals -> true).get("payableMicros").asLong())
                    .isEqualTo(earlier.getOfferMicros())
                    .isPositive();
            assertThat(api.learnedRewards("c")).isZero();

            shop.teach(0);
            assertThat(api.learnedRewards("c")).isOne();
            shop.nudge("reset", "--campaign", "c", "--yes").succeeded();
            assertThat(shop.decide(0).getArm()).containsExactly(Map.entry("b", 5.5));
            assertThat(api.learnedRewards("c")).isZero();
            shop.cleanAudit();
        }
    }

    @Test
    void openDecisionsKeepTheirTermsEvenWhenTheirCampaignIsGone() {
        try (Shop shop = new Shop(folder, Shop.PAYING + "  compensation: {currency: EUR, maxOffer: 5, budget: 50}")) {
            Service service = shop.start();
            shop.teach(0);
            Recommendation beforeTheChange = shop.decide(0);
            Recommendation beforeTheRemoval = shop.decide(0);
            service.close();

            shop.configure(
                    "",
                    Shop.PAYING
                            + "  reward: {min: 0, max: 0.5}\n  compensation: {currency: EUR, perRewardUnit: 3, maxOffer: 4, budget: 50}");
            service = shop.start();
            assertThat(shop.decide(0).getOfferMicros()).isEqualTo(3_000_000);
            shop.rate(beforeTheChange, 0.9);
            assertThat(shop.outcome(beforeTheChange).getLearnedReward()).isEqualTo(0.9);
            assertThat(shop.settlement(beforeTheChange))
                    .extracting("amountMicros", "maxOfferMicros")
                    .containsExactly(1_000_000L, 5_000_000L);
            service.close();

            shop.configure("", "other: {arms: {a: {min: 0, max: 1}}}");
            shop.start();
            shop.rate(beforeTheRemoval, 0.9);
            assertThat(shop.settlement(beforeTheRemoval))
                    .extracting("status", "currency")
                    .containsExactly(CompensationStatus.PAYABLE, "EUR");
            shop.cleanAudit();
        }
    }

    @Test
    void aStateFolderOlderThanTheChangelogsDeletionsIsRebuilt() throws IOException {
        try (Shop shop = new Shop(folder, Shop.PAYING)) {
            Path state = folder.resolve("state");
            Service first = shop.startOn(state);
            shop.teach(0);
            first.close();
            Path task = state.resolve(shop.name).resolve("1_0");
            Path sign = Files.createFile(task.resolve("from-the-first-run"));
            shop.startOn(state).close();
            assertThat(sign).as("a recent folder is used").exists();

            Files.setLastModifiedTime(task, FileTime.from(Instant.now().minus(Store.DELETIONS_KEPT)));
            Api api = new Api(shop.startOn(state).url());
            assertThat(sign).doesNotExist();
            assertThat(api.learnedRewards("c")).isOne();
        }
    }

    @Test
    void stateWhoseOffsetsAreLostIsRefusedUntilTheyAreSet() {
        try (Shop shop = new Shop(folder, Shop.PAYING);
                Admin admin = shop.deployment().admin()) {
            Service first = shop.start();
            shop.teach(0);
            Recommendation open = shop.decide(0);
            first.close();
            Map<TopicPartition, OffsetAndMetadata> ends = new HashMap<>();
            GroupOffsets.measure(admin, shop.deployment())
                    .ends()
                    .forEach((partition, end) -> ends.put(partition, new OffsetAndMetadata(end)));
            await().atMost(Child.PATIENCE)
                    .ignoreException(GroupNotEmptyException.class)
                    .untilAsserted(() -> Cluster.await(
                            admin.deleteConsumerGroups(List.of(shop.name)).all()));
            shop.assertRefused("", Shop.PAYING, "forgotten its offsets");

            Cluster.await(admin.alterConsumerGroupOffsets(shop.name, ends).all());
            shop.start();
            shop.rate(open, 1);
            assertThat(shop.settlement(open).getStatus()).isEqualTo(CompensationStatus.PAYABLE);
            shop.cleanAudit();
        }
    }

    @Test
    void aResetDoesNotSpreadTheBudgetOfAStartThatFailed() {
        String limits = "  compensation: {currency: EUR, maxOffer: 5, budget: %d}";
        try (Shop shop = new Shop(folder, Shop.PAYING + limits.formatted(50))) {
            Path state = folder.resolve("state");
            shop.startOn(state);
            shop.configure("", Shop.PAYING + limits.formatted(5000));
            assertThatThrownBy(() -> shop.startOn(state)).hasMessageContaining("state folder");
            shop.nudge("reset", "--campaign", "c", "--yes").succeeded();
            shop.teach(0);
            Recommendation paid = shop.decide(0);
            shop.rate(paid, 1);
            assertThat(shop.settlement(paid).getBudgetMicros()).isEqualTo(50_000_000);
        }
    }

    @Test
    void aResetOfWhatNeverRanSaysSoAndCreatesNothing() {
        try (Shop shop = new Shop(folder, Shop.PAYING);
                Admin admin = shop.deployment().admin()) {
            assertThat(shop.nudge("reset", "--campaign", "c", "--yes")
                            .succeeded()
                            .out())
                    .contains("nothing to reset");
            assertThat(Cluster.await(admin.listTopics().names())).noneMatch(topic -> topic.startsWith(shop.name));
        }
    }

    @Test
    void stateFromALaterReleaseStopsTheServiceAndItsProbesSaySo() {
        try (Shop shop = new Shop(folder, Shop.PAYING)) {
            Service service = shop.start();
            shop.send(new ProducerRecord<>(
                    shop.deployment().hop(), 0, new HopKey(0, 0).encode(), new byte[] {99, 'T', 0}));
            await().atMost(Child.PATIENCE).until(service.failure()::isDone);
            assertThat(service.failure().getNow(null)).hasMessageContaining("format version 99");
            Api api = new Api(service.url());
            await().atMost(Child.PATIENCE)
                    .until(() -> api.status("/health/live") == 503 && api.status("/health/ready") == 503);
        }
    }
}
