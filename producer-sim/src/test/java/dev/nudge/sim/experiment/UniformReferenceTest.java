package dev.nudge.sim.experiment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.nudge.sim.problem.Behaviour;
import dev.nudge.sim.problem.Problems;
import dev.nudge.sim.problem.Scenario;
import dev.nudge.sim.problem.Setup;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The expected values come from two independent implementations of the paper's algorithms. */
class UniformReferenceTest {
    @ParameterizedTest
    @CsvSource(textBlock = """
            # problem, context, arms, psi, delay, regret, compensation
            linear, 0, 1,     ,    0,  1994,  947
            linear, 0, 2,     ,    0,  6508, 2935
            linear, 0, 3,     ,    0, 13535, 5995
            linear, 1, 1,     ,    0,  3943, 1970
            linear, 2, 2,     ,    0, 13855, 7968
            linear, 0, 1, 0.35,    0,  3495,  108
            linear, 0, 2, 0.35,    0,  7166,  339
            linear, 0, 3, 0.35,    0, 11263,  870
            linear, 0, 1,     , 1000,  1875,  594
            ridge,  1, 1,     ,    0,  3084, 1695
            clicks, 1, 1,     ,    0,  3076, 1678
            peaks,  0, 2,     ,    0,  6533, 3353
            """)
    void matchesTheReferenceWithinTwoPercent(
            String problem, int context, int arms, Double psi, int delay, double regret, double compensation) {
        Scenario scenario =
                Setup.of("uniform").withPsi(psi).scenario(problem, Problems.named(problem, context, arms, 1));

        Experiment experiment = Experiment.run(scenario, 10, delay);

        assertThat(experiment.regret().mean()).isCloseTo(regret, withinPercentage(2));
        assertThat(experiment.compensation().mean()).isCloseTo(compensation, withinPercentage(2));
    }

    @Test
    void matchesToFourDecimalsWithoutRandomness() {
        Scenario scenario = new Setup("uniform", null, 1, new Behaviour(0, 0.5, 0.5), false, null, 20_000, 1)
                .scenario("linear", Problems.named("linear", 0, 1, 1));

        Experiment experiment = Experiment.run(scenario, 1, 0);

        assertThat(experiment.regret().mean()).isCloseTo(1992.5882, within(0.00005));
        assertThat(experiment.compensation().mean()).isCloseTo(944.9842, within(0.00005));
    }
}
