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
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The least that adaptive must do, with one set of defaults. */
class AdaptiveTargetsTest {
    private static final Setup ADAPTIVE = Setup.of("adaptive");

    /** Each limit is 15% above the regret and compensation of release 0.1.0 together. */
    @ParameterizedTest
    @CsvSource(textBlock = """
            # problem, context, arms, delay, largest gap, limit
            linear, 0, 1,    0,    ,   93
            linear, 0, 2,    0,    ,  197
            linear, 0, 3,    0,    ,  305
            linear, 1, 1,    0,    ,  272
            linear, 2, 2,    0,    ,  633
            ridge,  1, 1,    0,    ,  339
            clicks, 1, 1,    0,    ,  811
            peaks,  0, 2,    0,    ,  204
            ridge,  1, 1, 1000,    ,  532
            ridge,  1, 1,    0, 0.1,  348
            ridge,  1, 1,    0,   0,  494
            peaks,  0, 2,    0, 0.1, 2868
            """)
    void keepsUpWithTheFirstRelease(String problem, int context, int arms, int delay, Double maxGap, int limit) {
        Setup setup = new Setup("adaptive", null, 1, Behaviour.DEFAULT, false, maxGap, 20_000, 1);

        Experiment experiment =
                Experiment.run(setup.scenario(problem, Problems.named(problem, context, arms, 1)), 10, delay);

        assertThat(experiment.regret().mean() + experiment.compensation().mean())
                .isLessThan(limit);
        assertThat(experiment.rewardMinusEstimate()).isGreaterThan(-0.02);
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            # problem, regret, compensation, fewest and most changes
            price,    140,  80,  0,   1
            noisy,    450, 110,  0,   1
            clutter,  850, 150,  0,   1
            dose,     600, 120,  0,   1
            cities,  1000, 180,  0,   1
            still,   1080, 180,  0,   1
            jump,    2400, 450,  3,  30
            wander,  3500, 550,  3, 100
            tide,    1500, 250,  0,   2
            rival,    750, 150,  1,   3
            """)
    void learnsOnRealTraffic(String problem, int regret, int compensation, double fewest, double most) {
        Experiment experiment = Experiment.run(ADAPTIVE.scenario(problem), 10, 0);

        assertThat(experiment.regret().mean()).isLessThan(regret);
        assertThat(experiment.compensation().mean()).isLessThan(compensation);
        assertThat(experiment.rewardMinusEstimate()).isGreaterThan(-0.02);
        assertThat(experiment.changes()).isBetween(fewest, most);
    }

    @Test
    void neighbouringSeedsShareNoTrial() {
        List<Double> regrets = Stream.of(1, 2)
                .map(seed -> new Setup("adaptive", null, 1, Behaviour.DEFAULT, false, null, 200, seed))
                .flatMap(setup -> Experiment.run(named(setup, "ridge"), 3, 0).trials().stream())
                .map(trial -> trial.regret()[199])
                .toList();

        assertThat(regrets).hasSize(6).doesNotHaveDuplicates();
    }

    @Test
    void noTrialMissesTheNarrowPeak() {
        assertThat(Experiment.run(named(ADAPTIVE, "peaks"), 50, 0).regret().worst())
                .isLessThan(900);
    }

    @Test
    void keepsLearningOverTwoMillionRoundsInBoundedState() {
        Experiment experiment = Experiment.run(named(ADAPTIVE.withRounds(2_000_000), "ridge"), 1, 0);

        assertThat(experiment.regret().mean() + experiment.compensation().mean())
                .isLessThan(6290);
        assertThat(experiment.largestCell()).isLessThanOrEqualTo(4096);
    }

    @ParameterizedTest
    @CsvSource({"power-plant.csv, AT, V, EP, 0.066", "bike-hours.csv, hr, temp, cnt, 0.105"})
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
    @CsvSource({"uniform, ridge", "adaptive, peaks"})
    void aKnownDriftIsTakenOffEveryReward(String policy, String problem) {
        Setup told = new Setup(policy, null, 1, new Behaviour(0.05, 2, 2), true, null, 20_000, 1);
        Setup untold = new Setup(policy, null, 1, told.behaviour(), false, null, 20_000, 1);

        assertThat(Experiment.run(named(told, problem), 3, 0).regret().mean())
                .isLessThan(0.9
                        * Experiment.run(named(untold, problem), 3, 0).regret().mean());
    }

    private static Scenario named(Setup setup, String problem) {
        return setup.scenario(problem, Problems.named(problem, null, null, 1));
    }
}
