package dev.nudge.sim.experiment;

import static java.lang.Math.abs;
import static java.lang.Math.exp;
import static java.lang.Math.hypot;
import static java.lang.Math.max;
import static java.lang.Math.sin;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nudge.sim.problem.Problem;
import dev.nudge.sim.problem.Request;
import dev.nudge.sim.problem.Setup;
import java.util.function.ToDoubleBiFunction;
import java.util.function.UnaryOperator;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Shapes that no named problem has, and that a trend over the features cannot describe alone. */
class OtherProblemsTest {
    static Stream<Named<Shape>> problems() {
        return Stream.of(
                Named.of(
                        "an optimum on a boundary",
                        new Shape(
                                1,
                                2,
                                false,
                                x -> new double[] {0, x[0]},
                                (x, a) -> 1 - 0.4 * a[0] - (a[1] - x[0]) * (a[1] - x[0]))),
                Named.of(
                        "a best arm that jumps",
                        new Shape(2, 1, false, x -> new double[] {jump(x)}, (x, a) -> 1 - abs(a[0] - jump(x)))),
                Named.of(
                        "a best arm that winds",
                        new Shape(1, 1, false, x -> new double[] {wave(x)}, (x, a) -> exp(-8 * abs(a[0] - wave(x))))),
                Named.of(
                        "a narrow peak beside a broad one",
                        new Shape(
                                0,
                                2,
                                false,
                                x -> new double[] {0.12, 0.87},
                                (x, a) -> max(
                                        0.6 - 0.3 * hypot(a[0] - 0.55, a[1] - 0.45),
                                        0.85 - 2.5 * hypot(a[0] - 0.12, a[1] - 0.87)))),
                Named.of(
                        "clicks at 1 to 4 percent",
                        new Shape(
                                0,
                                1,
                                true,
                                x -> new double[] {0.27},
                                (x, a) -> 0.01 + 0.03 * exp(-20 * (a[0] - 0.27) * (a[0] - 0.27)))));
    }

    @ParameterizedTest
    @MethodSource("problems")
    void adaptiveLosesAndPaysFarLessThanUniform(Shape problem) {
        Experiment uniform = Experiment.run(Setup.of("uniform").scenario("other", problem), 2, 0);
        Experiment adaptive = Experiment.run(Setup.of("adaptive").scenario("other", problem), 10, 0);

        assertThat(adaptive.regret().mean()).isLessThan(uniform.regret().mean() / 2);
        assertThat(adaptive.compensation().mean())
                .isLessThan(uniform.compensation().mean() / 2);
    }

    private static double jump(double[] x) {
        return x[0] + x[1] < 0.9 ? 0.9 : 0.25;
    }

    private static double wave(double[] x) {
        return 0.5 + 0.35 * sin(7 * x[0]);
    }

    record Shape(
            int contextDims,
            int armDims,
            boolean clicks,
            UnaryOperator<double[]> bestArm,
            ToDoubleBiFunction<double[], double[]> means)
            implements Problem {
        @Override
        public Request request(long round, RandomGenerator random) {
            double[] context = random.doubles(contextDims).toArray();
            return new Request(context, bestArm.apply(context));
        }

        @Override
        public double mean(Request request, double[] unitArm) {
            return means.applyAsDouble(request.context(), unitArm);
        }

        @Override
        public double observe(double mean, double[] arm, double noise, RandomGenerator random) {
            return clicks ? (random.nextDouble() < mean ? 1 : 0) : Problem.super.observe(mean, arm, noise, random);
        }

        @Override
        public double lowest() {
            return -1;
        }

        @Override
        public double highest() {
            return 1;
        }
    }
}
