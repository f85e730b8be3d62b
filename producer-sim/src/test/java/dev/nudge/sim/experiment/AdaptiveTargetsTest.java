package dev.nudge.sim.experiment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.nudge.bandit.catalogue.Catalogue;
import dev.nudge.sim.problem.Behaviour;
import dev.nudge.sim.problem.Problems;
import dev.nudge.sim.problem.Scenario;
import dev.nudge.sim.problem.Setup;
import dev.nudge.sim.problem.TableProblem;
import dev.nudge.tables.Table;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The least that adaptive must do, with one set of defaults. */
class AdaptiveTargetsTest {
    private static final Setup ADAPTIVE = Setup.of("adaptive");

    @ParameterizedTest
    @CsvSource(textBlock = """
            # problem, context, arms, delay, largest gap, regret, compensation
            linear, 0, 1,    0,    ,   80,  35
            linear, 0, 2,    0,    ,  180,  80
            linear, 0, 3,    0,    ,  300, 100
            linear, 1, 1,    0,    ,  420, 160
            linear, 2, 2,    0,    , 1750, 320
            ridge,  1, 1,    0,    ,  450, 200
            clicks, 1, 1,    0,    ,  800, 200
            peaks,  0, 2,    0,    ,  400, 150
            ridge,  1, 1, 1000,    ,  800, 200
            ridge,  1, 1,    0, 0.1,  500, 170
            """)
    void staysUnder(String problem, int context, int arms, int delay, Double maxGap, int regret, int compensation) {
        Setup setup = new Setup("adaptive", null, 1, Behaviour.DEFAULT, false, maxGap, 20_000, 1);

        Experiment experiment =
                Experiment.run(setup.scenario(problem, Problems.named(problem, context, arms, 1)), 10, delay);

        assertThat(experiment.regret().mean()).isLessThan(regret);
        assertThat(experiment.compensation().mean()).isLessThan(compensation);
        assertThat(experiment.rewardMinusEstimate()).isBetween(-0.02, 0.02);
    }

    @Test
    void noTrialMissesTheNarrowPeak() {
        assertThat(Experiment.run(named(ADAPTIVE, "peaks"), 50, 0).regret().worst())
                .isLessThan(900);
    }

    @Test
    void keepsLearningOverTwoMillionRoundsInBoundedState() {
        Experiment experiment = Experiment.run(named(ADAPTIVE.withRounds(2_000_000), "ridge"), 1, 0);

        assertThat(experiment.regret().mean()).isLessThan(13_000);
        assertThat(experiment.compensation().mean()).isLessThan(7_000);
        assertThat(experiment.largestCell()).isLessThanOrEqualTo(4096);
    }

    @ParameterizedTest
    @CsvSource({"power-plant.csv, AT, V, EP, 0.070", "bike-hours.csv, hr, temp, cnt, 0.108"})
    void learnsFromPublicData(String name, String first, String second, String target, double regretPerRow) {
        Path file = Path.of(System.getProperty("nudge.root", ".."), "..", "shared", "data", name);
        assumeTrue(Files.exists(file), "the public data is not in ../shared/data");
        TableProblem table = new TableProblem(Table.read(file, List.of(first, second, target)));

        Experiment experiment = Experiment.run(ADAPTIVE.withRounds(table.rows()).scenario(table), 10, 0);

        assertThat(experiment.regretPerRound()).isLessThan(regretPerRow);
    }

    @Test
    void aCatalogueCostsLittleMoreRegretThanTheBox() {
        SplittableRandom random = new SplittableRandom(1);
        Catalogue items = new Catalogue(
                List.of("a", "b"),
                IntStream.range(0, 100_000).mapToObj(i -> "item-" + i).toList(),
                new double[][] {
                    random.doubles(100_000).toArray(), random.doubles(100_000).toArray()
                });
        Scenario overItems = ADAPTIVE.scenario("peaks", Problems.over(items, "peaks", null, 1), items);

        assertThat(Experiment.run(overItems, 20, 0).regret().mean())
                .isLessThan(1.5
                        * Experiment.run(named(ADAPTIVE, "peaks"), 20, 0)
                                .regret()
                                .mean());
    }

    @ParameterizedTest
    @CsvSource({"uniform", "adaptive"})
    void aKnownDriftIsTakenOffEveryReward(String policy) {
        Setup told = new Setup(policy, null, 1, new Behaviour(0.05, 2, 2), true, null, 20_000, 1);
        Setup untold = new Setup(policy, null, 1, told.behaviour(), false, null, 20_000, 1);

        assertThat(Experiment.run(named(told, "ridge"), 3, 0).regret().mean())
                .isLessThan(0.9
                        * Experiment.run(named(untold, "ridge"), 3, 0).regret().mean());
    }

    private static Scenario named(Setup setup, String problem) {
        return setup.scenario(problem, Problems.named(problem, null, null, 1));
    }
}
