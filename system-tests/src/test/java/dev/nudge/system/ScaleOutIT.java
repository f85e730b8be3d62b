package dev.nudge.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.Service;
import dev.nudge.streams.decision.DecisionId;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** What keeps an instance's work, and the brokers' disk, from growing with everyone's traffic. */
class ScaleOutIT {
    private static final String ONE_CELL =
            "c: {arms: {a: {min: 0, max: 1}}, policy: {shards: %d}, reward: {window: %s}}";

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    Path folder;

    @Test
    void eachInstanceGetsOnlyItsOwnAnswersAndRefusals() {
        try (Shop shop = new Shop(folder, ONE_CELL.formatted(3, "10m"))) {
            List<Api> apis =
                    Stream.generate(() -> new Api(shop.start().url())).limit(2).toList();
            apis.forEach(api -> api.awaitOwners(2));
            shop.nudge("simulate", "--rounds", 300).succeeded();
            for (int i = 0; i < 30; i++) {
                apis.get(i < 10 ? 0 : 1).decide("c", "{\"eventId\": \"e" + i + "\"}");
            }
            HttpResponse<String> refused =
                    apis.get(0).call("/v1/campaigns/c/decisions", "{\"eventId\": \"none\", \"armMin\": {\"a\": 2}}");
            assertThat(refused.statusCode() + refused.body()).startsWith("400").contains("armMin.a");

            Map<Integer, Integer> replies = new HashMap<>();
            shop.read(shop.deployment().replies(), record -> replies.merge(record.partition(), 1, Integer::sum));
            assertThat(replies.values()).containsExactlyInAnyOrder(11, 20);
        }
    }

    @Test
    void aRetryIsARepeatAfterTheShardsHaveChanged() {
        try (Shop shop = new Shop(folder, ONE_CELL.formatted(1, "10m"))) {
            assertThat(shop.nudge("check", "--offline").out()).contains("only one thread", "policy.shards");
            Service first = shop.start();
            Function<Api, List<String>> decisions = api -> IntStream.range(0, 12)
                    .mapToObj(i -> api.decide("c", "{\"eventId\": \"e" + i + "\"}")
                            .get("decisionId")
                            .asText())
                    .toList();
            List<String> made = decisions.apply(new Api(first.url()));
            shop.configure("", ONE_CELL.formatted(3, "10m"));
            assertThat(shop.nudge("check", "--offline").out()).doesNotContain("only one thread");
            shop.nudge("apply").succeeded();
            first.close();
            assertThat(decisions.apply(new Api(shop.start().url()))).isEqualTo(made);
            shop.nudge("simulate", "--rounds", 300).succeeded();
            Set<Integer> partitions = new HashSet<>();
            assertThat(shop.count(
                            Topic.RECOMMENDATIONS,
                            each -> partitions.add(
                                    DecisionId.parse(each.getDecisionId()).partition())))
                    .isEqualTo(3);
            shop.cleanAudit();
        }
    }

    @Test
    void theChangelogsLoseEndedDecisionsAndKeepOpenOnes() {
        try (Shop shop = new Shop(
                        folder,
                        TestCluster.settings(),
                        "topics: {partitions: 1}",
                        ONE_CELL.formatted(1, "4s") + "\nslow: {arms: {a: {min: 0, max: 1}}}");
                Consumer<byte[], byte[]> consumer = shop.deployment().consumer()) {
            Service first = shop.start();
            List<TopicPartition> changelogs = Stream.of("decisions", "repeats")
                    .map(store -> new TopicPartition(shop.name + "-" + store + "-changelog", 0))
                    .toList();
            shop.nudge("simulate", "--campaign", "c", "--rounds", 500).succeeded();
            await().atMost(Child.PATIENCE).until(() -> {
                shop.decide(0);
                return consumer.beginningOffsets(changelogs).values().stream().allMatch(start -> start >= 500);
            });

            String context = "{\"eventId\": \"kept\"}";
            JsonNode open = new Api(first.url()).decide("slow", context);
            // Decisions that were made after it come and go, and purges with them.
            Instant later = Instant.now().plusSeconds(12);
            await().atMost(Child.PATIENCE)
                    .until(() -> shop.decide(0).getTimestamp().isAfter(later));
            first.close();
            assertThat(new Api(shop.start().url()).decide("slow", context).get("decisionId"))
                    .isEqualTo(open.get("decisionId"));
            shop.cleanAudit();
        }
    }
}
