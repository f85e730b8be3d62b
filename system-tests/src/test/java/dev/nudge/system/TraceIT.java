package dev.nudge.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.nudge.cli.Nudge;
import dev.nudge.events.Context;
import dev.nudge.events.Recommendation;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.Service;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** What an on-call engineer does: trace a complaint, replay dead letters, and read the log. */
class TraceIT {
    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    Path folder;

    @Test
    void tailTellsOneStoryInOrderAndReplaySendsEachLetterBackOnce() {
        try (Shop shop = new Shop(folder, Shop.PAYING)) {
            Api api = new Api(shop.start().url());
            shop.teach(0);
            Instant before = Instant.now();
            shop.send(Topic.CONTEXTS, new Context("later", "=order", "kari", Map.of("x", 0.0), Map.of()));
            shop.send(new ProducerRecord<>(
                    shop.name + ".contexts",
                    "{\"campaign\": \"c\", \"eventId\": \"odd\", \"size\": 1}".getBytes(UTF_8)));
            shop.send(new ProducerRecord<>(shop.name + ".rewards", new byte[70_000]));
            awaitLetters(shop, 3);
            assertThat(shop.nudge("tail", "--topic", "dead-letters").out())
                    .contains("=order", "kari", "odd", "size=1", "base64:AAAA");
            assertThat(api.get("/internal/events?eventId=%3Dorder")
                            .at("/deadLetters/0/agentId")
                            .asText())
                    .isEqualTo("kari");

            assertThat(replayed(shop, "--dry-run")).isEqualTo(2);
            assertThat(replayed(shop, "--since", "2999-01-01")).isZero();
            assertThat(replayed(shop, "--code", "UNREADABLE")).isOne();
            awaitLetters(shop, 4);
            shop.configure("", Shop.PAYING + Shop.PAYING.replaceFirst("c:", "later:"));
            shop.nudge("apply").succeeded();
            assertThat(replayed(shop, "--code", "unknown_campaign")).isOne();
            assertThat(replayed(shop, "--code", "UNKNOWN_CAMPAIGN")).isZero();
            Recommendation decision = shop.awaitEvent(
                    Topic.RECOMMENDATIONS, each -> each.getEventId().equals("=order"));
            shop.rate(decision, 9);
            awaitLetters(shop, 5);
            shop.rate(decision, 1);
            shop.outcome(decision);

            assertThat(topics(shop.nudge("tail", "--event", "=order", "--format", "json")))
                    .containsExactly(
                            "contexts",
                            "dead-letters",
                            "contexts",
                            "recommendations",
                            "rewards",
                            "dead-letters",
                            "rewards",
                            "outcomes");
            assertThat(shop.nudge("tail", "--agent", "kari", "--format", "csv").out())
                    .hasLineCount(9)
                    .contains(",'=order,");
            assertThat(shop.nudge("tail", "--agent", "kari", "--topic", "rewards")
                            .out())
                    .hasLineCount(3);
            assertThat(topics(shop.nudge("tail", "--agent", "agent", "--since", before, "--format", "json")))
                    .isEmpty();
            assertThat(shop.nudge("tail", "--topic", "outcomes", "--since", before)
                            .out())
                    .hasLineCount(2);
            assertThat(api.get("/internal/events?eventId=%3Dorder")
                            .at("/recommendation/decisionId")
                            .asText())
                    .isEqualTo(decision.getDecisionId());
            assertThat(replayed(shop)).as("the two that were refused since").isEqualTo(2);
            shop.cleanAudit();
        }
    }

    @Test
    void theLogTellsOfRestoresRebalancesPausesAndChangesAsJson() {
        try (Shop shop = new Shop(folder, Shop.PAYING)) {
            Service first = shop.start();
            shop.teach(0);
            first.close();
            Child service = shop.own(Child.java(
                            folder,
                            Map.of("NUDGE_LOG_FORMAT", "json"),
                            Child.QUICK_START,
                            Nudge.class.getName(),
                            "run",
                            "--config",
                            shop.file,
                            "--http-port",
                            0))
                    .awaitReady();
            shop.nudge("pause", "--campaign", "c").succeeded();
            shop.configure("", Shop.PAYING + "  segments: {}\n  compensation: {budget: 7}");
            shop.nudge("apply").succeeded();
            assertThat(service.stop()
                            .err()
                            .lines()
                            .map(line -> Ran.parse(line).get("message").asText())
                            .collect(Collectors.joining("\n")))
                    .containsSubsequence(
                            "Restoring state",
                            "The restore has ended",
                            "owns the partitions [0, 1, 2]",
                            "Campaign c is paused (by pause)",
                            "compensation.budget: unlimited -> 7 (by apply)");
        }
    }

    private static long replayed(Shop shop, String... flags) {
        return shop.nudge(
                        "replay",
                        Stream.concat(Stream.of(flags), Stream.of("--json")).toArray())
                .succeeded()
                .json()
                .get("replayed")
                .asLong();
    }

    private static void awaitLetters(Shop shop, int letters) {
        await().atMost(Child.PATIENCE)
                .until(() -> shop.nudge("tail", "--topic", "dead-letters", "--format", "json")
                                .out()
                                .lines()
                                .count()
                        == letters);
    }

    private static List<String> topics(Ran ran) {
        return ran.succeeded()
                .out()
                .lines()
                .map(line -> Ran.parse(line).get("topic").asText())
                .toList();
    }
}
