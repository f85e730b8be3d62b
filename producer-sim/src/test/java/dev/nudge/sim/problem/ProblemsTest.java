package dev.nudge.sim.problem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.nudge.bandit.catalogue.Catalogue;
import dev.nudge.tables.Table;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProblemsTest {
    @Test
    void neighbouringSeedsShareNoTrial() {
        Scenario ridge = Setup.of("adaptive").scenario("ridge");

        assertThat(LongStream.rangeClosed(0, 20)
                        .mapToObj(seed -> new Scenario(ridge.campaign(), ridge.problem(), ridge.behaviour(), 1, seed))
                        .flatMap(scenario -> IntStream.range(0, 50)
                                .mapToObj(trial -> scenario.trial(trial).seed())))
                .doesNotHaveDuplicates();
    }

    private final SplittableRandom random = new SplittableRandom(1);

    @ParameterizedTest
    @CsvSource({
        "linear, 2, 3",
        "ridge, 0, 1",
        "ridge, 16, 3",
        "ridge, 2, 8",
        "clicks, 1, 1",
        "peaks, 1, 2",
        "price, 1, 1",
        "clutter, 12, 1",
        "dose, 8, 1",
        "dose, 2, 1",
        "cities, 0, 1",
        "jump, 1, 1",
        "wander, 1, 1",
        "tide, 1, 1",
        "rival, 0, 1"
    })
    void noArmBeatsTheBestOneOrLeavesTheStatedRange(String name, int contextDims, int armDims) {
        Problem problem = Problems.named(name, contextDims, armDims, 2);

        for (int round = 0; round < 1000; round++) {
            Request request = problem.request(100L * round, random);
            double best = problem.mean(request, request.bestArm());

            assertThat(best).isLessThanOrEqualTo(problem.highest());
            assertThat(problem.mean(request, random.doubles(armDims).toArray())).isBetween(problem.lowest(), best);
        }
    }

    @ParameterizedTest
    @CsvSource({"linear, 1", "ridge, 1", "peaks, 0.7", "peaks, 1"})
    void overACatalogueTheBestArmIsTheBestItem(String name, double crowdedBelow) {
        double[][] columns = {
            random.doubles(500, 0, crowdedBelow).toArray(), random.doubles(500).toArray()
        };
        columns[0][0] = 1;
        Catalogue catalogue = new Catalogue(
                List.of("a", "b"),
                IntStream.range(0, 500).mapToObj(i -> "id" + i).toList(),
                columns);
        Problem problem = Problems.over(catalogue, name, null, 1);

        Request request = problem.request(0, random);

        assertThat(IntStream.range(0, 500)
                        .mapToObj(i -> Problems.toUnit(catalogue.axes(), new double[] {columns[0][i], columns[1][i]}))
                        .mapToDouble(item -> problem.regret(request, item))
                        .min())
                .hasValue(0);
    }

    /** The expected regrets of the best fixed arm, in steps of 0.05, come from an independent program. */
    @ParameterizedTest
    @CsvSource({
        "price, 650",
        "noisy, 3000",
        "clutter, 3001",
        "dose, 2292",
        "cities, 3083",
        "still, 15001",
        "jump, 15001",
        "wander, 19909",
        "tide, 15001",
        "rival, 10000"
    })
    void aFixedArmLosesWhatItShould(String name, double expected) {
        Problem problem = Problems.named(name, null, null, 1);
        double[] regrets = new double[21];

        for (int round = 0; round < problem.rounds(); round++) {
            Request request = problem.request(round, random);
            double best = problem.mean(request, request.bestArm());
            Arrays.setAll(regrets, k -> regrets[k] + best - problem.mean(request, new double[] {k / 20.0}));
        }

        assertThat(Arrays.stream(regrets).min().orElseThrow()).isCloseTo(expected, withinPercentage(2));
    }

    @Test
    void aTableIsOneShuffledPassOverItsScaledRows() {
        double[][] columns = {{0, 1, 2, 3, 4}, {10, 10, 20, 30, 50}};
        TableProblem table = new TableProblem(new Table(List.of("x", "y"), columns, Map.of(), 0, List.of()));
        Problem shuffled = table.shuffled(1);

        List<Double> contexts = IntStream.range(0, 5)
                .mapToObj(round -> shuffled.request(round, random).context()[0])
                .toList();

        assertThat(contexts)
                .containsExactlyInAnyOrder(0.0, 0.25, 0.5, 0.75, 1.0)
                .isNotEqualTo(List.of(0.0, 0.25, 0.5, 0.75, 1.0));
        assertThat(table.regret(table.request(3, random), new double[] {0.1})).isCloseTo(0.4, within(1e-12));
        assertThat(table.bestFixedRegret()).isCloseTo(1.5 / 5, within(1e-12));
    }
}
