package dev.nudge.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.nudge.cluster.Cluster;
import dev.nudge.streams.Service;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Promise 7, over six partitions and two instances. */
class BudgetIT {
    /** Six cells and many arms, so that it never stops wanting to pay. The budget is ten largest offers a partition. */
    private static final String CAMPAIGN = """
            %s:
              features: {x: {min: 0, max: 1}}
              arms: {a: {min: 0, max: 1}, b: {min: 0, max: 1}}
              policy: {type: uniform, psi: 0.17, bonus: 5}
              compensation: {currency: EUR, maxOffer: 1, budget: %d}
            """;

    @TempDir
    Path folder;

    @Test
    void nearlyAllOfTheBudgetIsSpentAndNeverMore() {
        String others = CAMPAIGN.formatted("even", 60) + CAMPAIGN.formatted("moving", 60);
        try (Shop shop = new Shop(
                folder, TestCluster.settings(), "topics: {partitions: 6}", others + CAMPAIGN.formatted("hot", 60))) {
            List<Service> instances = List.of(shop.start(), shop.start());
            Api api = new Api(instances.get(0).url());
            assertThat(spend(api, "even", 54, round -> round % 6 / 5.0)).isBetween(54L, 60L);
            assertThat(spend(api, "moving", 54, round -> round / 80 % 6 / 5.0)).isBetween(54L, 60L);
            assertThat(spend(api, "hot", 54, round -> 0)).isBetween(54L, 60L);
            instances.forEach(Service::close);

            // The hot partition holds all that was spent, so the others' shares of the new budget are not theirs to
            // use.
            shop.configure("topics: {partitions: 6}", others + CAMPAIGN.formatted("hot", 30));
            Service lowered = shop.start();
            api = new Api(lowered.url());
            long spent =
                    api.awaitTotals("hot", totals -> true).get("spentMicros").asLong();
            long learned = api.learnedRewards("hot");
            List<JsonNode> unpaid = batch(api, "hot", 0, 120, round -> round % 6 / 5.0);
            assertThat(unpaid).allMatch(decision -> decision.get("offerMicros").asLong() == 0);
            assertThat(unpaid)
                    .anyMatch(decision -> decision.get("limitedBy").asText().equals("BUDGET"));
            assertThat(api.awaitTotals("hot", totals -> totals.get("open").asLong() == 0)
                            .get("spentMicros")
                            .asLong())
                    .isEqualTo(spent);
            assertThat(api.learnedRewards("hot")).isEqualTo(learned + 120);
            lowered.close();

            shop.configure("topics: {partitions: 6}", others + CAMPAIGN.formatted("hot", 90));
            assertThat(spend(new Api(shop.start().url()), "hot", 81, round -> 1))
                    .isBetween(81L, 90L);
            shop.cleanAudit();
        }
    }

    /** Sends traffic until the target is spent and a good while longer, and gives what is payable, rounded up. */
    private static long spend(Api api, String campaign, int target, IntToDoubleFunction context) {
        AtomicInteger round = new AtomicInteger();
        await().atMost(Child.PATIENCE).pollInterval(Duration.ofMillis(1)).until(() -> {
            batch(api, campaign, round.getAndAdd(40), 40, context);
            return api.awaitTotals(campaign, totals -> true).get("spentMicros").asLong() >= target * 1_000_000L;
        });
        batch(api, campaign, round.get(), 120, context);
        long payable = api.awaitTotals(campaign, totals -> totals.get("open").asLong() == 0)
                .get("payableMicros")
                .asLong();
        return (payable + 999_999) / 1_000_000;
    }

    private static List<JsonNode> batch(Api api, String campaign, int first, int size, IntToDoubleFunction context) {
        ExecutorService clients = Executors.newFixedThreadPool(40);
        try {
            return IntStream.range(first, first + size)
                    .mapToObj(round -> clients.submit(() -> round(api, campaign, context.applyAsDouble(round))))
                    .toList()
                    .stream()
                    .map(Cluster::await)
                    .toList();
        } finally {
            clients.shutdownNow();
        }
    }

    private static JsonNode round(Api api, String campaign, double x) {
        JsonNode decision =
                api.decide(campaign, "{\"eventId\": \"" + UUID.randomUUID() + "\", \"features\": {\"x\": " + x + "}}");
        String reward = "{\"decisionId\": " + decision.get("decisionId") + ", \"accepted\": true, \"reward\": "
                + decision.at("/arm/a") + "}";
        assertThat(api.call("/v1/rewards", reward).statusCode()).isEqualTo(202);
        return decision;
    }
}
