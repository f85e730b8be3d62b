package dev.nudge.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.nudge.events.Context;
import dev.nudge.events.Recommendation;
import dev.nudge.schemas.Topic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** The three worked examples of docs/designing.md, with the settings that the page shows. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class DesignIT {
    private Shop shop;
    private Api api;

    @BeforeAll
    void start(@TempDir Path folder) throws IOException {
        String campaigns = Pattern.compile("(?s)```yaml\ncampaigns:\n(.*?)```")
                .matcher(Files.readString(Child.ROOT.resolve("docs/designing.md")))
                .results()
                .map(block -> block.group(1))
                .collect(Collectors.joining());
        shop = new Shop(folder, campaigns);
        api = new Api(shop.start().url());
    }

    @AfterAll
    void stop() {
        try (Shop closing = shop) {
            assertThat(closing.cleanAudit().get("deadLetters").asLong()).isZero();
        }
    }

    @Test
    void deliverySlotsAreFoundWithCouponsAndNeverTooEarly() {
        Random random = new Random(1);
        List<Recommendation> decisions = new Customers(shop, "delivery")
                .visit(
                        4000,
                        context -> {
                            context.setFeatures(
                                    random.nextInt(10) == 0 ? Map.of() : Map.of("distance_km", random.nextDouble(30)));
                            context.setSegments(Map.of(
                                    "city", List.of("Oslo", "Bergen", "Bodø").get(random.nextInt(3))));
                            context.setArmMin(Map.of("hour", 10.0));
                        },
                        (context, decision) -> Math.max(
                                1,
                                Math.min(
                                        5,
                                        4.8
                                                - 0.3
                                                        * Math.abs(decision.getArm()
                                                                        .get("hour")
                                                                - 13)
                                                + 0.2 * random.nextGaussian()
                                                + decision.getOfferMicros() / 4e6)));
        api.awaitTotals("delivery", totals -> totals.get("rewarded").asLong() == 4000);
        assertThat(decisions)
                .allMatch(decision -> decision.getArm().get("hour") >= 10)
                .anyMatch(decision -> decision.getOfferMicros() > 0);
        assertThat(api.get("/v1/campaigns/delivery/best?city=Narvik&distance_km=12")
                        .at("/arm/hour")
                        .asDouble())
                .isCloseTo(13, within(1.0));
        assertThat(api.get("/v1/campaigns/delivery/lift").get("verdict").asText())
                .isEqualTo("GAIN");
    }

    @Test
    void theCheckoutFindsTheBestDiscountAndPaysNothing() {
        Random random = new Random(2);
        // With a margin of 40%, a discount of 10% earns most.
        double[] buying = {0.10, 0.13, 0.26, 0.24, 0.25, 0.26, 0.27};
        List<Recommendation> decisions = new Customers(shop, "checkout")
                .visit(12_000, context -> {}, (context, decision) -> {
                    double discount = decision.getArm().get("discount");
                    double basket = 60 * Math.exp(0.6 * random.nextGaussian());
                    return random.nextDouble() < buying[(int) discount / 5]
                            ? (Double) (basket * (40 - discount) / 100)
                            : null;
                });
        JsonNode totals = api.awaitTotals("checkout", each -> each.get("open").asLong() == 0);
        assertThat(api.get("/v1/campaigns/checkout/best").at("/arm/discount").asDouble())
                .isEqualTo(10);
        assertThat(decisions).allMatch(decision -> decision.getOfferMicros() == 0 && decision.getGap() == 0);
        assertThat(totals.get("payableMicros").asLong()
                        + shop.count(
                                Topic.COMPENSATIONS,
                                event -> event.getCampaign().equals("checkout")))
                .isZero();
        assertThat(api.learnedRewards("checkout"))
                .as("abandoned baskets and large orders teach too")
                .isEqualTo(12_000);
    }

    @Test
    void aProductThatIsSoldOutIsNeverShownAndTheNextBestIs() {
        Random random = new Random(3);
        Map<String, Double> clicks = Map.of("kettle", 0.05, "toaster", 0.30, "blender", 0.20, "grinder", 0.05);
        BiFunction<Context, Recommendation, Double> click =
                (context, decision) -> random.nextDouble() < clicks.get(decision.getItem()) ? (Double) 1.0 : null;
        Customers customers = new Customers(shop, "featured");
        customers.visit(2000, context -> context.setBaselineItem("kettle"), click);
        api.awaitTotals("featured", totals -> totals.get("open").asLong() == 0);
        assertThat(api.get("/v1/campaigns/featured/best").get("item").asText()).isEqualTo("toaster");

        Map<String, Long> shown = customers
                .visit(
                        2000,
                        context -> {
                            context.setBaselineItem("kettle");
                            context.setExcludedItems(List.of("toaster"));
                        },
                        click)
                .stream()
                .collect(Collectors.groupingBy(Recommendation::getItem, Collectors.counting()));
        assertThat(shown).doesNotContainKey("toaster");
        assertThat(shown.get("blender")).isGreaterThan(1200);
    }
}
