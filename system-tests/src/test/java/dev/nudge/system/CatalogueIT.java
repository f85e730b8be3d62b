package dev.nudge.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.nudge.events.Recommendation;
import dev.nudge.streams.Service;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A catalogue campaign through Kafka and HTTP, with a file that changes between restarts. */
class CatalogueIT {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"adaptive", "uniform"})
    void keepsWhatItLearnedWhenItemsComeAndGo(String policy) throws IOException {
        Path file = Files.writeString(folder.resolve("items.csv"), items(IntStream.range(0, 500)));
        try (Shop shop = new Shop(
                folder,
                "c:\n  catalogue: {file: items.csv, id: sku, features: [price]}\n  policy: {type: " + policy + "}")) {
            Service first = shop.start();
            Api api = new Api(first.url());
            shop.nudge("simulate", "--rounds", 1500, "--agents", 100).succeeded();
            api.awaitTotals("c", totals -> totals.get("rewarded").asLong() == 1500);
            JsonNode best = api.get("/v1/campaigns/c/best");
            Recommendation open = shop.decide(0);
            assertThat(open.getArm())
                    .containsExactly(
                            Map.entry("price", Double.valueOf(open.getItem().substring(3))));
            // Any item of the best region is a greedy one, so only the estimates must agree.
            assertThat(open.getGreedyItem()).startsWith("old");
            assertThat(open.getEstimate() + open.getGap())
                    .isCloseTo(best.get("estimate").asDouble(), within(1e-9));
            first.close();

            // Every item is replaced by one of nearly the same price.
            Files.writeString(
                    file, items(IntStream.range(0, 500)).replace("old", "new").replaceAll("(\\d)\n", "$1.25\n"));
            api = new Api(shop.start().url());
            JsonNode after = api.get("/v1/campaigns/c/best");
            assertThat(after.get("item").asText()).startsWith("new");
            assertThat(after.get("estimate").asDouble())
                    .isCloseTo(best.get("estimate").asDouble(), within(0.05));
            assertThat(shop.decide(0).getItem()).startsWith("new");
            shop.rate(open, 0.5);
            assertThat(shop.outcome(open).getItem()).isEqualTo(open.getItem());
            assertThat(api.learnedRewards("c")).isEqualTo(1501);
            assertThat(api.get("/internal/campaigns/c/slice").at("/columns/0/rows"))
                    .anyMatch(JsonNode::isArray);
            shop.cleanAudit();
        }
    }

    private static String items(IntStream prices) {
        return prices.mapToObj(price -> "old" + price + "," + price + "\n")
                .collect(Collectors.joining("", "sku,price\n", ""));
    }
}
