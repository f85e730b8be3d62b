package dev.nudge.sim.experiment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.nudge.bandit.Arm;
import dev.nudge.bandit.Choice;
import dev.nudge.bandit.Learner;
import dev.nudge.bandit.campaign.Grid;
import dev.nudge.sim.problem.Problem;
import dev.nudge.sim.problem.Request;
import dev.nudge.sim.problem.Scenario;
import dev.nudge.sim.problem.Setup;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the rewards of arms that adaptive did not choose do to its next 5,000 decisions. */
class HistoryTest {
    private static final int TRIALS = 10;

    @ParameterizedTest
    @ValueSource(strings = {"ridge", "dose"})
    void aHistoryOfRandomArmsSavesRegretAndMoney(String problem) {
        double[] cold = totals(problem, run -> run.decide(0));

        double[] warm = totals(
                problem, run -> run.history(5000, () -> run.random.nextDouble()).decide(0));

        assertThat(warm[0]).isLessThan(cold[0] * 2 / 3);
        assertThat(warm[1]).isLessThan(cold[1] * (problem.equals("ridge") ? 0.5 : 0.75));
    }

    @ParameterizedTest
    @ValueSource(strings = {"ridge", "dose", "price"})
    void aBaselineOrARuleDoesNoHarm(String problem) {
        double limit =
                1.25 * DoubleStream.of(totals(problem, run -> run.decide(0))).sum();

        assertThat(List.of(
                        totals(problem, run -> run.decide(0.1)),
                        totals(problem, run -> run.decide(1).decide(0)),
                        totals(
                                problem,
                                run -> run.history(
                                                5000,
                                                () -> 0.9 - 0.8 * run.request.context()[0])
                                        .decide(0))))
                .allSatisfy(totals -> assertThat(totals[0] + totals[1]).isLessThan(limit));
    }

    @Test
    void aShadowLearnsWhatItsBaselineEarnsInEachContext() {
        Run run = new Run(Setup.of("adaptive").scenario("ridge")).decide(1);

        for (int round = 0; round < 20; round++) {
            double estimate =
                    run.next().follow(run.context.position(), Run.BASELINE).estimate();

            assertThat(estimate)
                    .isCloseTo(run.scenario.problem().mean(run.request, Run.BASELINE.values()), within(0.06));
        }
    }

    /** Regret and compensation. */
    private static double[] totals(String problem, UnaryOperator<Run> plan) {
        List<Run> runs = IntStream.range(0, TRIALS)
                .mapToObj(trial -> plan.apply(
                        new Run(Setup.of("adaptive").scenario(problem).trial(trial))))
                .toList();
        return new double[] {
            runs.stream().mapToDouble(run -> run.regret).sum(),
            runs.stream().mapToDouble(run -> run.paid).sum()
        };
    }

    private static final class Run {
        static final Arm BASELINE = new Arm(new double[] {0.3}, null);

        final Scenario scenario;
        final SplittableRandom random;
        final Partitions partitions;
        Request request;
        Grid.Snapped context;
        Partitions.Member member;
        double regret;
        double paid;

        Run(Scenario scenario) {
            this.scenario = scenario;
            this.random = new SplittableRandom(scenario.seed());
            this.partitions = new Partitions(scenario.campaign());
        }

        Run history(int rows, DoubleSupplier arm) {
            for (int row = 0; row < rows; row++) {
                next();
                teach(new Arm(new double[] {arm.getAsDouble()}, null), 0);
            }
            return this;
        }

        Run decide(double controlShare) {
            for (int round = 0; round < 5000; round++) {
                Learner learner = next();
                boolean control = random.nextDouble() < controlShare;
                Choice choice = control
                        ? learner.follow(context.position(), BASELINE)
                        : learner.decide(context.position(), gap -> true);
                teach(choice.arm(), choice.gap());
                regret += control
                        ? 0
                        : scenario.problem().regret(request, choice.arm().values());
                paid += choice.gap();
            }
            return this;
        }

        Learner next() {
            request = scenario.problem().request(0, random);
            context = scenario.campaign().grid().snap(request.context(), List.of());
            member = partitions.member(context.cell(), 0);
            return member.learner();
        }

        private void teach(Arm arm, double gap) {
            Problem problem = scenario.problem();
            double mean = problem.mean(request, arm.values());
            member.learner()
                    .learn(
                            context.position(),
                            arm,
                            scenario.behaviour().report(problem, mean, arm.values(), gap, random));
            partitions.shareIfDue(member);
        }
    }
}
