package dev.nudge.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.nudge.events.CompensationStatus;
import dev.nudge.events.Limit;
import dev.nudge.events.Recommendation;
import dev.nudge.sandbox.Ports;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.settings.SettingsLog;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Utils;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Everything that the first release stored opens whole, however the upgrade is made. */
class UpgradeIT {
    private static final String CAMPAIGNS = Shop.PAYING + """
              compensation: {currency: EUR, maxOffer: 1, budget: 6}
            learning:
              features: {x: {min: 0, max: 1}}
              segments: {city: [Oslo, Bergen]}
              arms: {a: {min: 0, max: 1}}
            """;
    private static final int ROUNDS = 1500;

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    Path folder;

    private final int port = Ports.free();
    private final Api api = new Api(port);
    private final List<Recommendation> openOffers = new ArrayList<>();
    private Shop shop;
    private Child released;
    private long rounds;

    /** Leaves learned cells, a spent budget, one payable offer and five open ones. */
    @BeforeEach
    void runTheRelease() {
        shop = new Shop(folder, CAMPAIGNS);
        released = Release.spawn(shop, port).awaitReady();
        simulate();
        for (double x : new double[] {0, 0.3}) {
            shop.teach(x);
            await().atMost(Child.PATIENCE).pollInterval(Duration.ofMillis(1)).until(() -> {
                Recommendation decision = shop.decide(x);
                return decision.getOfferMicros() > 0 && openOffers.add(decision) && openOffers.size() % 3 == 0;
            });
        }
        Recommendation paid = openOffers.remove(0);
        shop.rate(paid, 0.1);
        shop.outcome(paid);
        api.awaitTotals("c", totals -> totals.get("spentMicros").asLong() == 6_000_000);
    }

    @AfterEach
    void stop() {
        shop.close();
    }

    @ParameterizedTest(name = "with the state folder: {0}")
    @ValueSource(booleans = {true, false})
    void afterAFullStop(boolean withStateFolder) throws IOException {
        List<Object> before = knowledge(api);
        released.stop();
        if (!withStateFolder) {
            Utils.delete(shop.stateOf(port).toFile());
        }
        shop.spawn(port).awaitReady();
        assertThat(knowledge(api)).isEqualTo(before);
        goesOn(api);
    }

    @Test
    void anApplyBetweenTheReleasesOutlastsTheFirstStartAndOneThatIsRefusedEndsNothing() {
        released.stop();
        shop.configure("", CAMPAIGNS.replace("psi: 0.25", "psi: 0.1"));
        assertThat(shop.nudge("apply").status()).isEqualTo(2);
        assertThat(SettingsLog.read(shop.deployment()).isUpgraded()).isFalse();

        shop.configure("", CAMPAIGNS.replace("budget: 6", "budget: 7, perAgent: 1"));
        assertThat(shop.nudge("apply").succeeded().out()).contains("budget: 6 -> 7", "perAgent: unlimited -> 1");
        shop.configure("", CAMPAIGNS);
        assertThat(shop.spawn(port).awaitReady().errors()).contains("keeps what was last applied");
        assertThat(api.get("/v1/campaigns/c")
                        .at("/settings/compensation/perAgentMicros")
                        .asLong())
                .isEqualTo(1_000_000);
    }

    @Test
    void rolling() {
        int newPort = Ports.free();
        Api upgraded = new Api(newPort);
        Child first = shop.spawn(newPort).awaitReady();
        upgraded.awaitOwners(2);
        simulate();
        assertThat(upgraded.learnedRewards("learning")).isEqualTo(rounds);
        assertThat(api.awaitTotals("learning", totals -> true).get("decisions").asLong())
                .isEqualTo(rounds);

        Ran pause = shop.nudge("pause", "--campaign", "c");
        assertThat(pause.status() + pause.err()).startsWith("2").contains("previous release");

        // The released instance takes the cells back, so it must be able to read all that the new one wrote.
        first.stop();
        api.awaitOwners(1);
        simulate();
        assertThat(released.isAlive()).as(released.errors()).isTrue();

        shop.spawn(newPort).awaitReady();
        upgraded.awaitOwners(2);
        released.stop();
        upgraded.awaitOwners(1);
        goesOn(upgraded);
    }

    private void goesOn(Api upgraded) {
        shop.teach(0.9);
        assertThat(shop.decide(0.9))
                .as("the budget is still spent")
                .extracting("offerMicros", "limitedBy")
                .containsExactly(0L, Limit.BUDGET);
        Recommendation retried = openOffers.get(0);
        assertThat(upgraded.decide(
                                "c",
                                "{\"eventId\": \"" + retried.getEventId()
                                        + "\", \"agentId\": \"agent\", \"features\": {\"x\": 0}}")
                        .get("decisionId")
                        .asText())
                .isEqualTo(retried.getDecisionId());
        for (Recommendation offer : openOffers) {
            shop.rate(offer, 0.5);
            assertThat(shop.settlement(offer))
                    .extracting("status", "amountMicros")
                    .containsExactly(CompensationStatus.PAYABLE, offer.getOfferMicros());
        }
        simulate();
        upgraded.awaitTotals("learning", totals -> totals.get("rewarded").asLong() == rounds);
        assertThat(upgraded.learnedRewards("learning")).isEqualTo(rounds);
        assertThat(upgraded.awaitTotals("c", totals -> true)
                        .get("payableMicros")
                        .asLong())
                .isEqualTo(6_000_000);
        shop.configure("", CAMPAIGNS.replace("budget: 6", "budget: 60, perAgent: 1"));
        assertThat(shop.nudge("apply").succeeded().out())
                .contains("compensation.budget: 6 -> 60", "learning: no change");
        await().atMost(Child.PATIENCE).until(() -> shop.decide(0.9).getOfferMicros() > 0);
        assertThat(shop.decide(0.9).getLimitedBy()).isEqualTo(Limit.PER_AGENT);
        simulate();
        assertThat(upgraded.learnedRewards("learning"))
                .as("with the journal of the upgrade saved")
                .isEqualTo(rounds);
        assertThat(shop.cleanAudit().get("learned").asLong()).isEqualTo(rounds + upgraded.learnedRewards("c"));
    }

    private void simulate() {
        shop.nudge("simulate", "--campaign", "learning", "--rounds", ROUNDS, "--agents", 150, "--seed", rounds)
                .succeeded();
        rounds += ROUNDS;

        await().atMost(Child.PATIENCE)
                .until(() -> shop.count(
                                Topic.OUTCOMES, outcome -> outcome.getCampaign().equals("learning"))
                        == rounds);
    }

    /** The totals, the counts of every region, and the best arm for some contexts. */
    private static List<Object> knowledge(Api instance) {
        List<Object> facts = new ArrayList<>();
        for (String campaign : List.of("c", "learning")) {
            JsonNode totals = instance.awaitTotals(campaign, each -> true);
            Stream.of("decisions", "open", "rewarded", "meanReward", "offeredMicros", "payableMicros", "spentMicros")
                    .forEach(key -> facts.add(totals.get(key)));
            instance.regions(campaign, 5000)
                    .forEach(region -> facts.add(((ObjectNode) region).without(List.of("estimate", "item"))));
        }
        for (int tenth = 0; tenth <= 10; tenth++) {
            facts.add(instance.get("/v1/campaigns/c/best?x=" + tenth / 10.0).get("arm"));
            facts.add(instance.get("/v1/campaigns/learning/best?city=Oslo&x=" + tenth / 10.0)
                    .get("arm"));
        }
        return facts;
    }
}
