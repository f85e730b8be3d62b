package dev.nudge.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.nudge.streams.Service;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** Starting from history, and learning again after a reset. */
class LearnIT {
    private static final String CAMPAIGN = """
            c:
              features: {x: {min: 0, max: 1}}
              arms: {a: {min: 0, max: %s}}
            """;

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    Path folder;

    @Test
    void aRowTeachesOnceHoweverOftenItsFileIsGivenOrGrows() throws IOException {
        Random random = new Random(15);
        String rows = Stream.generate(() -> {
                    double a = random.nextDouble();
                    return random.nextDouble() + "," + a + "," + (1 - Math.abs(a - 0.8)) + "\n";
                })
                .limit(3000)
                .collect(Collectors.joining());
        String twin = "0.5,0.25,0.45\n";
        Path file = Files.writeString(
                folder.resolve("history.csv"), "x,a,reward\n" + rows + twin + twin + "0.5,7,0.1\n0.5,0.5,\n");
        try (Shop shop = new Shop(folder, CAMPAIGN.formatted(1))) {
            Ran early = shop.nudge("learn", "--data", file);
            assertThat(early.status() + early.err()).startsWith("1").contains("nudge run");
            Service service = shop.start();
            Ran first = shop.nudge("learn", "--data", file, "--json").succeeded();
            assertThat(counts(first)).containsExactly(3002L, 2L);
            assertThat(first.err()).contains("line 3004: a is 7", "line 3005: reward is missing");
            service.close();

            Api api = new Api(shop.start().url());
            assertThat(counts(shop.nudge("learn", "--data", file, "--json"))).containsExactly(0L, 3004L);
            Files.writeString(file, "reward;x;a\r\n" + "0,45;0,5;0,25\r\n".repeat(3));
            assertThat(counts(shop.nudge("learn", "--data", file, "--json"))).containsExactly(1L, 2L);
            assertThat(api.learnedRewards("c")).isEqualTo(3003);
            assertThat(api.get("/v1/campaigns/c/best?x=0.3").at("/arm/a").asDouble())
                    .isCloseTo(0.8, within(0.1));
            assertThat(shop.cleanAudit().get("decisions").asLong()).isZero();

            shop.nudge("reset", "--campaign", "c", "--yes").succeeded();
            assertThat(counts(shop.nudge("learn", "--data", file, "--json")))
                    .as("in a new generation")
                    .containsExactly(3L, 0L);
        }
    }

    @Test
    void aWiderRangeLearnsAgainFromTheOutcomesBeforeItsReset() {
        try (Shop shop = new Shop(folder, CAMPAIGN.formatted(1))) {
            Api api = new Api(shop.start().url());
            shop.nudge("simulate", "--rounds", 1000, "--agents", 100).succeeded();
            api.awaitTotals("c", totals -> totals.get("rewarded").asLong() == 1000);
            assertThat(counts(shop.nudge("learn", "--from-outcomes", "--json"))).containsExactly(0L, 0L);

            shop.configure("", CAMPAIGN.formatted(2));
            assertThat(shop.nudge("apply").err()).contains("nudge reset", "nudge learn --from-outcomes");
            shop.nudge("reset", "--campaign", "c", "--yes").succeeded();
            Ran early = shop.nudge("learn", "--from-outcomes");
            assertThat(early.status() + early.err()).startsWith("2").contains("nudge apply");
            shop.nudge("apply").succeeded();
            shop.teach(0.5);

            assertThat(counts(shop.nudge("learn", "--from-outcomes", "--json"))).containsExactly(1000L, 0L);
            assertThat(counts(shop.nudge("learn", "--from-outcomes", "--json"))).containsExactly(0L, 1000L);
            assertThat(api.learnedRewards("c")).isEqualTo(1001);
        }
    }

    private static List<Long> counts(Ran ran) {
        return Stream.of("rows", "skipped")
                .map(key -> ran.succeeded().json().get(key).asLong())
                .toList();
    }
}
