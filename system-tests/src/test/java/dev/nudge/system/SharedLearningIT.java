package dev.nudge.system;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.sandbox.Ports;
import dev.nudge.sim.experiment.Experiment;
import dev.nudge.sim.load.KafkaTransport;
import dev.nudge.sim.load.Load;
import dev.nudge.sim.load.Result;
import dev.nudge.sim.load.Sample;
import dev.nudge.sim.load.Simulation;
import dev.nudge.sim.load.World;
import dev.nudge.sim.problem.Scenario;
import dev.nudge.sim.problem.Setup;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** The problem {@code cities} through the real pipeline, beside the same problem in memory. */
@Tag("soak")
class SharedLearningIT {
    private static final int RATE = 500;
    private static final int WARM_UP = 5000;
    private static final int RUNS = 3;
    private static final Scenario CITIES = Setup.of("adaptive").scenario("cities");

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    Path folder;

    @Test
    void twoInstancesWithAKillLearnNearlyAsWellAsOneProcess() throws IOException {
        double pipeline = 0;
        double inMemory = 0;
        for (int seed = 1; seed <= RUNS; seed++) {
            Sample total = run(seed).total();
            // A reward takes as long to reach its cell as a context does, and agents answer at once.
            int delay = (int) (RATE * 2 * total.latency().p50() / 1000);
            double reference = Experiment.run(CITIES, 10, delay).regret().mean();
            System.out.printf(
                    "regret %.0f, and %.0f in memory with a delay of %d rounds%n", total.regret(), reference, delay);
            pipeline += total.regret();
            inMemory += reference;
        }
        assertThat(pipeline).isLessThan(1.25 * inMemory);
    }

    private Result run(long seed) throws IOException {
        Campaign campaign = CITIES.campaign();
        String file =
                """
                cities:
                  features: {x1: {min: 0, max: 1}}
                  segments: %s
                  arms: {a1: {min: 0, max: 1}}
                  reward: {min: -1e9, max: 1e9}
                  policy: {bonus: 1}
                warm-up:
                  features: {x1: {min: 0, max: 1}}
                  arms: {a1: {min: 0, max: 1}}
                """.formatted(Ran.JSON.writeValueAsString(campaign.contexts().segments()));
        try (Shop shop = new Shop(folder, TestCluster.settings(), "topics: {partitions: 6}", file)) {
            int[] ports = {Ports.free(), Ports.free()};
            Child doomed = shop.spawn(ports[0]);
            shop.spawn(ports[1]).awaitReady();
            Api api = new Api(ports[1]);
            api.awaitOwners(2);
            // Cold instances fall behind at first, which would be a longer delay than the one that is compared.
            shop.nudge("simulate", "--campaign", "warm-up", "--rounds", WARM_UP, "--agents", 200)
                    .succeeded();
            Simulation traffic = new Simulation(
                    World.of(CITIES),
                    Load.openLoop(CITIES.rounds(), RATE),
                    seed,
                    shop.own(new KafkaTransport(shop.deployment())));
            Result result = traffic.run(sample -> {
                if (sample.recommendations() > CITIES.rounds() / 2 && doomed.isAlive()) {
                    doomed.close();
                }
            });
            api.awaitTotals("cities", totals -> totals.get("open").asLong() == 0);
            assertThat(shop.cleanAudit().get("learned").asLong() - WARM_UP)
                    .isEqualTo(CITIES.rounds())
                    .isEqualTo(api.learnedRewards("cities"));
            return result;
        }
    }
}
