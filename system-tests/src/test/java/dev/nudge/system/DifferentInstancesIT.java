package dev.nudge.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.nudge.cli.Nudge;
import dev.nudge.events.Compensation;
import dev.nudge.events.Context;
import dev.nudge.events.Limit;
import dev.nudge.events.Recommendation;
import dev.nudge.events.VoidReason;
import dev.nudge.sandbox.Ports;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.Service;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Instances of one deployment that differ in their settings or their clocks. */
class DifferentInstancesIT {
    private static final String ONE_PARTITION = "topics: {partitions: 1}";
    private static final String BUDGET = "  compensation: {currency: EUR, maxOffer: 5, budget: %d, period: day}\n";

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    Path folder;

    @Test
    void aLoweredBudgetBindsEvenIfItsInstanceGetsNoCells() {
        Map<String, String> kafka = new HashMap<>(TestCluster.settings());
        // An instance that joins then gets no cells until a later rebalance.
        kafka.putAll(Map.of("acceptable.recovery.lag", "0", "probing.rebalance.interval.ms", "3600000"));
        try (Shop shop = new Shop(folder, kafka, ONE_PARTITION, Shop.PAYING + BUDGET.formatted(500))) {
            shop.start();
            shop.start();
            shop.teach(0);
            assertThat(shop.decide(0).getOfferMicros()).isPositive();

            shop.configure(ONE_PARTITION, Shop.PAYING + BUDGET.formatted(0));
            Service third = shop.start();
            Api api = new Api(third.url());
            api.awaitOwners(1);
            assertThat(api.get("/internal/status")
                            .get("instances")
                            .get(third.url().replace("http://", "")))
                    .isEmpty();
            assertThat(api.awaitTotals("c", totals -> true).get("budgetMicros").asLong())
                    .isZero();
            assertThat(shop.decide(0)).extracting("offerMicros", "limitedBy").containsExactly(0L, Limit.BUDGET);
            shop.cleanAudit();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"+3d", "-3d"})
    void anInstanceWithAWrongClockUsesTheBrokersTime(String offset) {
        Map<String, String> wrongClock = WrongClock.following(WrongClock.set(folder.resolve("clock"), offset));
        try (Shop shop = new Shop(folder, Shop.PAYING + BUDGET.formatted(500) + "  reward: {window: 8s}")) {
            int port = Ports.free();
            shop.own(Child.java(
                            folder,
                            wrongClock,
                            Child.QUICK_START,
                            Nudge.class.getName(),
                            "run",
                            "--config",
                            shop.file,
                            "--http-port",
                            port))
                    .awaitReady();
            Api api = new Api(port);
            Instant before = Instant.now();
            JsonNode first = api.decide("c", "{\"eventId\": \"e\", \"features\": {\"x\": 0}}");
            assertThat(Instant.parse(first.get("timestamp").asText()))
                    .isBetween(before.minusSeconds(60), Instant.now().plusSeconds(60));
            assertThat(api.call(
                                    "/v1/rewards",
                                    "{\"decisionId\": " + first.get("decisionId")
                                            + ", \"accepted\": true, \"reward\": 1}")
                            .statusCode())
                    .isEqualTo(202);
            api.awaitTotals("c", totals -> totals.get("rewarded").asLong() == 1);

            Recommendation offer = shop.decide(0);
            shop.send(Topic.CONTEXTS, new Context("none", "e", null, Map.of(), Map.of()));
            Compensation expired = shop.settlement(offer);
            assertThat(expired.getReason()).isEqualTo(VoidReason.EXPIRED);
            assertThat(List.of(
                            expired.getPeriod(),
                            api.get("/v1/campaigns/c").get("period").asText()))
                    .isSubsetOf(
                            LocalDate.ofInstant(before, ZoneOffset.UTC).toString(),
                            LocalDate.now(ZoneOffset.UTC).toString());
            assertThat(shop.cleanAudit().get("deadLetters").asLong()).isOne();
        }
    }
}
