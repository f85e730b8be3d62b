package dev.nudge.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.nudge.bandit.campaign.Cell;
import dev.nudge.cluster.Cluster;
import dev.nudge.cluster.HopKey;
import dev.nudge.events.Context;
import dev.nudge.events.Limit;
import dev.nudge.events.OutcomeStatus;
import dev.nudge.events.Recommendation;
import dev.nudge.events.Reward;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.Service;
import dev.nudge.streams.agent.AgentSpending;
import dev.nudge.streams.settings.CellPartitioner;
import dev.nudge.streams.settings.SettingsLog;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** Promises 11 and 12, and the rest of what an owner does to a running deployment. */
class ControlsIT {
    private static final String MONEY =
            "  compensation: {currency: EUR, maxOffer: 5, perRewardUnit: %s, budget: 500}\n";
    private static final String CONTEXT = "{\"eventId\": \"%s\", \"agentId\": \"%s\", \"features\": {\"x\": 0}}";

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    Path folder;

    @Test
    void aPauseBindsEveryInstanceAndOutlivesThem() {
        try (Shop shop = new Shop(folder, Shop.PAYING)) {
            List<Service> instances = List.of(shop.start(), shop.start());
            Api api = new Api(instances.get(1).url());
            api.awaitOwners(2);
            List<Double> cells = List.of(0.0, 0.3, 0.6);
            cells.forEach(shop::teach);
            assertThat(api.call("/v1/campaigns/c/pause", "").statusCode()).isEqualTo(200);
            cells.forEach(x -> assertThat(shop.decide(x).getLimitedBy()).isEqualTo(Limit.PAUSED));
            assertThat(new Api(instances.get(0).url())
                            .get("/v1/campaigns/c")
                            .get("paused")
                            .asBoolean())
                    .isTrue();
            shop.nudge("resume", "--campaign", "c").succeeded();
            cells.forEach(x -> assertThat(shop.decide(x).getOfferMicros()).isPositive());

            instances.forEach(Service::close);
            shop.send(Topic.CONTEXTS, new Context("c", "waited", null, Map.of("x", 0.0), Map.of()));
            assertThat(shop.nudge("pause", "--campaign", "c", "--json")
                            .succeeded()
                            .json()
                            .get("paused")
                            .asBoolean())
                    .isTrue();
            Api restarted = new Api(shop.start().url());
            assertThat(shop.awaitEvent(
                                    Topic.RECOMMENDATIONS,
                                    decision -> decision.getEventId().equals("waited"))
                            .getLimitedBy())
                    .isEqualTo(Limit.PAUSED);
            assertThat(changes(restarted))
                    .containsExactly(
                            "pause paused false true",
                            "resume paused true false",
                            "http paused false true",
                            "start campaign null in force");
            assertThat(shop.nudge("pause", "--campaign", "d").status()).isEqualTo(2);
            shop.cleanAudit();
        }
    }

    @Test
    void aPauseThatALiveInstanceDoesNotConfirmFails() {
        Map<String, String> kafka = new HashMap<>(TestCluster.settings());
        kafka.putAll(Map.of("session.timeout.ms", "60000", "group.instance.id", "pod-0"));
        try (Shop shop = new Shop(folder, kafka, "", Shop.PAYING)) {
            Child instance = shop.spawn(0).awaitReady();
            instance.signal("STOP");
            Ran pause = shop.nudge("pause", "--campaign", "c");
            assertThat(pause.status()).isEqualTo(1);
            assertThat(pause.err()).contains("1 of 1 live instances did not confirm");
            instance.signal("CONT");
            shop.nudge("pause", "--campaign", "c").succeeded();

            instance.close();
            shop.spawn(0).awaitReady();
            assertThat(shop.nudge("resume", "--campaign", "c").status())
                    .as("from a static member that has been restarted")
                    .isZero();
        }
    }

    @Test
    void applyChangesEveryInstanceAndOnlyAChangedFileUndoesIt() {
        String original = Shop.PAYING + MONEY.formatted("1");
        try (Shop shop = new Shop(folder, original + "gone: {arms: {a: {min: 0, max: 1}}}")) {
            Service first = shop.start();
            Api api = new Api(shop.start().url());
            api.awaitOwners(2);
            shop.teach(0);

            shop.configure("", original.replace("max: 1}}\n  policy", "max: 2}}\n  policy"));
            assertThat(shop.nudge("check").succeeded().out())
                    .contains("needs a reset: arms was [a 0..1]", "no compensation.perAgent");
            assertThat(List.of(shop.nudge("apply", "--dry-run"), shop.nudge("apply")))
                    .allSatisfy(refused -> assertThat(refused.status() + refused.err())
                            .startsWith("2")
                            .contains("nudge reset"));
            shop.configure("", original.replace("budget: 500", "budget: 500, timeZone: Europe/Oslo"));
            assertThat(shop.nudge("apply").err()).contains("timeZone was UTC and is now Europe/Oslo", "new name");

            shop.configure(
                    "",
                    Shop.PAYING + MONEY.formatted("'${NO_SUCH_VARIABLE:-2.50}'")
                            + "added: {segments: {s: ['$${kept}']}, arms: {a: {min: 0, max: 1}}}");
            assertThat(shop.nudge("apply", "--dry-run").succeeded().out())
                    .contains("compensation.perRewardUnit: 1 -> 2.50", "in force -> removed");
            assertThat(shop.decide(0).getOfferMicros()).isEqualTo(1_000_000);
            shop.nudge("apply").succeeded();
            assertThat(shop.decide(0).getOfferMicros()).isEqualTo(2_500_000);
            new Api(first.url()).decide("added", "{\"eventId\": \"e\", \"segments\": {\"s\": \"${kept}\"}}");
            assertThat(api.status("/v1/campaigns/gone")).isEqualTo(404);
            assertThat(api.call("/metrics", null).body()).contains("nudge_budget{campaign=\"added\"}");

            first.close();
            shop.configure("", original + "gone: {arms: {a: {min: 0, max: 1}}}");
            Api restarted = new Api(shop.start().url());
            assertThat(restarted.get("/v1/campaigns").get("campaigns").findValuesAsText("campaign"))
                    .containsExactly("c", "added");
            assertThat(shop.decide(0).getOfferMicros()).isEqualTo(2_500_000);

            shop.configure("", Shop.PAYING + MONEY.formatted("3"));
            shop.start();
            shop.teach(1);
            assertThat(shop.decide(1).getOfferMicros()).isEqualTo(3_000_000);
            assertThat(changes(api))
                    .startsWith("start compensation.perRewardUnit 2.50 3", "apply compensation.perRewardUnit 1 2.50");
            shop.configure("", Shop.PAYING + MONEY.formatted("3") + "gone: {arms: {a: {min: 0, max: 1}}}");
            assertThat(new Api(shop.start().url()).status("/v1/campaigns/gone")).isEqualTo(200);
            shop.cleanAudit();
        }
    }

    @Test
    void paymentsCanBeSwitchedOffAndOnAndWhatWasSpentStaysSpent() {
        String paying = Shop.PAYING + "  compensation: {currency: EUR, maxOffer: 1, budget: 1, period: month}";
        try (Shop shop = new Shop(
                folder, TestCluster.settings(), "topics: {partitions: 1}", Shop.PAYING + "  compensation: none")) {
            shop.start();
            shop.teach(0);
            Consumer<String> apply = campaigns -> {
                shop.configure("topics: {partitions: 1}", campaigns);
                shop.nudge("apply").succeeded();
            };
            apply.accept(paying);
            Recommendation offer = shop.decide(0);
            assertThat(offer.getOfferMicros()).isEqualTo(1_000_000);

            apply.accept(Shop.PAYING + "  compensation: none");
            assertThat(shop.decide(0))
                    .extracting("gap", "offerMicros", "limitedBy")
                    .containsExactly(0.0, 0L, null);
            assertThat(SettingsLog.read(shop.deployment()).of("c").budgetMicros())
                    .as("for an instance that has yet to follow")
                    .isZero();
            shop.send(Topic.REWARDS, new Reward(offer.getDecisionId(), true, null, null));
            assertThat(shop.settlement(offer).getCurrency()).isEqualTo("EUR");

            shop.configure("topics: {partitions: 1}", paying.replace("EUR", "NOK"));
            assertThat(shop.nudge("apply").err()).contains("currency was EUR");
            apply.accept(paying);
            assertThat(shop.decide(0).getLimitedBy()).isEqualTo(Limit.BUDGET);
            shop.cleanAudit();
        }
    }

    @Test
    void afterAResetAndAnApplyTheFileOfTheLastStartStillStarts() {
        try (Shop shop = new Shop(folder, Shop.PAYING)) {
            shop.start().close();
            shop.configure("", Shop.PAYING.replace("{a: {min: 0, max: 1}}", "{b: {min: 5, max: 9}}"));
            shop.nudge("reset", "--campaign", "c", "--yes").succeeded();
            shop.nudge("apply").succeeded();
            shop.configure("", Shop.PAYING);
            shop.start();
            assertThat(shop.decide(0).getArm()).containsOnlyKeys("b");
        }
    }

    @Test
    void eachTokenHasItsRoleAndNobodyGetsAnothersDecision() {
        try (Shop shop = new Shop(
                folder,
                TestCluster.settings(),
                "http: {token: owner-secret, tokens: {client: client-secret, viewer: viewer-secret}}",
                Shop.PAYING)) {
            String url = shop.start().url();
            Api client = new Api(url, "client-secret");
            Api viewer = new Api(url, "viewer-secret");
            JsonNode decision = client.decide("c", CONTEXT.formatted("e", "first"));
            String reward = "{\"decisionId\": " + decision.get("decisionId") + ", \"accepted\": true}";
            assertThat(client.call("/v1/rewards", reward).statusCode()).isEqualTo(202);
            client.get("/v1/campaigns/c/best?x=0");
            viewer.awaitTotals("c", totals -> totals.get("awaitingRating").asLong() == 1);
            for (String path : List.of(
                    "/v1/campaigns",
                    "/v1/campaigns/c/model",
                    "/v1/campaigns/c/changes",
                    "/metrics",
                    "/internal/status")) {
                assertThat(List.of(client.status(path), viewer.status(path)))
                        .as(path)
                        .containsExactly(403, 200);
            }
            for (String path : List.of("/v1/campaigns/c/pause", "/v1/campaigns/c/resume", "/internal/state")) {
                assertThat(List.of(
                                client.call(path, "").statusCode(),
                                viewer.call(path, "").statusCode()))
                        .as(path)
                        .containsOnly(403);
            }
            assertThat(viewer.call("/v1/rewards", reward).statusCode()).isEqualTo(403);
            assertThat(new Api(url, "wrong").status("/v1/campaigns")).isEqualTo(401);

            HttpResponse<String> conflict = client.call("/v1/campaigns/c/decisions", CONTEXT.formatted("e", "second"));
            assertThat(conflict.statusCode()).isEqualTo(409);
            assertThat(conflict.body())
                    .doesNotContain("first", decision.get("decisionId").asText());
            shop.read(
                    shop.name + ".settings",
                    record -> assertThat(new String(record.value(), UTF_8)).doesNotContain("secret"));
            shop.cleanAudit();
        }
    }

    @Test
    void aRetryThatWaitsAtItsAgentsPartitionIsStillARepeat() {
        try (Shop shop = new Shop(folder, Shop.PAYING + "  reward: {window: 5s}\n  compensation: {perAgent: 3}");
                Producer<byte[], byte[]> blocker =
                        shop.deployment().producer(Map.of("transactional.id", shop.name + "-blocker"))) {
            shop.start();
            blocker.initTransactions();
            int ofCell = CellPartitioner.partition("c", new Cell(List.of(), 0), 3);
            String agent = IntStream.range(0, 99)
                    .mapToObj(i -> "a" + i)
                    .filter(id -> AgentSpending.partition("c", id, 3) != ofCell)
                    .findFirst()
                    .orElseThrow();
            Context context = new Context("c", "retried", agent, Map.of("x", 0.0), Map.of());
            shop.send(Topic.CONTEXTS, context);
            Recommendation first = shop.awaitEvent(Topic.RECOMMENDATIONS, any -> true);

            // An open transaction holds up the agent's partition until the window has long ended.
            blocker.beginTransaction();
            Cluster.await(blocker.send(new ProducerRecord<>(
                    shop.deployment().hop(),
                    AgentSpending.partition("c", agent, 3),
                    new HopKey(0, 0).encode(),
                    new byte[0])));
            shop.send(Topic.CONTEXTS, context);
            assumeTrue(Instant.now().isBefore(first.getExpiresAt()), "the machine was too busy to retry in time");
            Shop.awaitTime(first.getExpiresAt().plusSeconds(3));
            blocker.abortTransaction();
            assertThat(shop.awaitEvent(Topic.RECOMMENDATIONS, Recommendation::getRepeat)
                            .getDecisionId())
                    .isEqualTo(first.getDecisionId());
            assertThat(shop.outcome(first).getStatus()).isEqualTo(OutcomeStatus.EXPIRED);
        }
    }

    private static List<String> changes(Api api) {
        return api.get("/v1/campaigns/c/changes")
                .get("changes")
                .valueStream()
                .map(change -> Stream.of("by", "setting", "from", "to")
                        .map(key -> change.get(key).asText())
                        .collect(Collectors.joining(" ")))
                .toList();
    }
}
