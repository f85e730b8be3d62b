package dev.nudge.sim.evaluation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.nudge.bandit.Arm;
import dev.nudge.bandit.Axis;
import dev.nudge.bandit.Box;
import dev.nudge.bandit.ContextSpace;
import dev.nudge.bandit.Items;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** On logs whose policy favours some arms for some customers, the intervals must hold the true values. */
class CoverageTest {
    private static final int LOGS = 400;

    /** Of 400 logs, a rate of 95% falls below this less than once in 100. */
    private static final double LEAST_COVERAGE = 0.92;

    private static final ContextSpace CONTEXTS = new ContextSpace(List.of(new Axis("x", 0, 1)), Map.of());
    private static final Box BOX = new Box(List.of(new Axis("a", 0, 1)));
    private static final Items ITEMS = new Items(List.of("0", "1", "2"));

    private enum Kind {
        NOISY,
        RARE_SALES,
        RETURNING_AGENTS
    }

    @ParameterizedTest
    @EnumSource(Kind.class)
    void discreteArms(Kind kind) {
        double scale = kind == Kind.RARE_SALES ? 0.02 : 1;
        // Arm k earns 1 + x + k/4, and arm 0 goes mostly to a high x. So its plain mean is far too high.
        double[] truths = {1.5, 1.75, 2, 1.75};

        assertCovers(
                seed -> discreteLog(kind, scale, new SplittableRandom(seed)),
                List.of("0", "1", "2", "random"),
                i -> scale * truths[i],
                1.25);
    }

    @Test
    void continuousArms() {
        // The reward is x + 1 − |a − ½|, so a window is biased at the peak and at the edge.
        double[] truths = {1, 1.3, 1.5, 1.25};

        assertCovers(
                seed -> continuousLog(new SplittableRandom(seed)),
                List.of("0", "0.3", "0.5", "random"),
                i -> truths[i],
                2);
    }

    /** A policy that had seen the rows that judge it would seem to find something in pure noise. */
    @Test
    void aLearnedPolicyGainsNothingFromNoise() {
        double[] errors = IntStream.range(0, 100)
                .mapToDouble(seed -> {
                    RandomGenerator random = new SplittableRandom(seed);
                    Items many = new Items(
                            IntStream.range(0, 10).mapToObj(String::valueOf).toList());
                    List<LoggedDecision> rows = new ArrayList<>();
                    for (int agent = 0; agent < 200; agent++) {
                        // An agent's rows repeat, so any one of them would give away the others.
                        LoggedDecision row =
                                row(random.nextDouble(), item(random.nextInt(10)), random.nextGaussian(), 0.1, agent);
                        rows.addAll(List.of(row, row, row));
                    }
                    Log log = new Log(CONTEXTS, new LoggedArms.Discrete(many, 10), value -> item(0), rows, List.of());
                    return Evaluation.of(log, List.of()).policies().get(2).estimate();
                })
                .toArray();

        // Each estimate rests on about 10 agents, so the mean of 100 has a standard error of 0.03.
        assertThat(Arrays.stream(errors).average().orElseThrow()).isCloseTo(0, within(0.1));
    }

    @Test
    void aLogThatNeverTriedAnArmForSomeCustomersCannotAnswerForIt() {
        RandomGenerator random = new SplittableRandom(1);
        List<LoggedDecision> rows = IntStream.range(0, 4000)
                .mapToObj(agent -> {
                    double x = random.nextDouble();
                    return x < 0.2 ? row(x, item(0), x, 1, agent) : row(x, item(random.nextInt(2)), x, 0.5, agent);
                })
                .toList();

        List<Estimate> fixed =
                Evaluation.of(itemLog(rows), List.of("0", "1", "2")).policies().subList(3, 6);

        assertThat(fixed).extracting(Estimate::reliable).containsExactly(true, false, false);
        assertThat(fixed.get(1).effectiveRows()).isGreaterThan(1000);
        assertThat(fixed.get(1).doubt()).contains("seldom or never tried");
        assertThat(fixed.get(2).estimate()).isNaN();
    }

    @Test
    void aLongLogIsSampledEvenly() {
        RowSample sample = new RowSample(1000);
        IntStream.range(0, 50_000).forEach(i -> sample.add(row(0, item(0), i / 50_000.0, 1, i)));
        List<String> warnings = new ArrayList<>();

        List<LoggedDecision> kept = sample.rows(warnings);

        assertThat(kept).hasSizeBetween(700, 1000);
        assertThat(kept.stream().mapToDouble(LoggedDecision::reward).average().orElseThrow())
                .isCloseTo(0.5, within(0.03));
        assertThat(warnings).singleElement().asString().contains("50,000 rows");
    }

    /** @param widest how many times wider than the real errors call for an interval may be */
    private static void assertCovers(
            IntFunction<Log> logs, List<String> policies, IntToDoubleFunction truth, double widest) {
        List<List<WeightedMean>> results = IntStream.range(0, LOGS)
                .mapToObj(logs)
                .map(log -> {
                    Weigher weigher = new Weigher(log);
                    return policies.stream()
                            .map(name -> name.equals("random") ? weigher.random() : weigher.always(log.armNamed(name)))
                            .toList();
                })
                .toList();
        for (int i = 0; i < policies.size(); i++) {
            double value = truth.applyAsDouble(i);
            int policy = i;
            List<WeightedMean> means =
                    results.stream().map(all -> all.get(policy)).toList();
            double coverage = means.stream()
                            .filter(mean -> mean.low() <= value && value <= mean.high())
                            .count()
                    / (double) LOGS;
            double error = Math.sqrt(means.stream()
                    .mapToDouble(mean -> Math.pow(mean.estimate() - value, 2))
                    .average()
                    .orElseThrow());
            double width = means.stream()
                    .mapToDouble(mean -> mean.high() - mean.low())
                    .average()
                    .orElseThrow();

            assertThat(coverage).as(policies.get(i)).isGreaterThanOrEqualTo(LEAST_COVERAGE);
            assertThat(width).as("the width for " + policies.get(i)).isLessThan(widest * 2 * 1.96 * error);
        }
    }

    private static Log discreteLog(Kind kind, double scale, RandomGenerator random) {
        boolean returning = kind == Kind.RETURNING_AGENTS;
        double[] tastes = DoubleStream.generate(() -> returning ? random.nextGaussian() : 0)
                .limit(100)
                .toArray();
        List<LoggedDecision> rows = new ArrayList<>();
        for (int i = 0; i < 2000; i++) {
            double x = random.nextDouble();
            double[] chances = {0.05 + 0.8 * x, 0.9 - 0.8 * x, 0.05};
            double draw = random.nextDouble();
            int arm = draw < chances[0] ? 0 : draw < chances[0] + chances[1] ? 1 : 2;
            double mean = scale * (1 + x + arm / 4.0);
            double reward = kind == Kind.RARE_SALES
                    ? (random.nextDouble() < mean ? 1 : 0)
                    : mean + tastes[i % 100] + random.nextGaussian() / 2;
            rows.add(row(x, item(arm), reward, chances[arm], returning ? i % 100 : i));
        }
        return itemLog(rows);
    }

    /** A fifth of the rows are single points, with no propensity. Most others lie on the side of their customer. */
    private static Log continuousLog(RandomGenerator random) {
        List<LoggedDecision> rows = new ArrayList<>();
        for (int i = 0; i < 4000; i++) {
            double x = random.nextDouble();
            boolean point = random.nextDouble() < 0.2;
            boolean favoured = random.nextDouble() < 0.8;
            double arm = point ? 0.3 : (random.nextDouble() + (favoured == (x > 0.5) ? 1 : 0)) / 2;
            double reward = x + 1 - Math.abs(arm - 0.5) + random.nextGaussian() / 10;
            rows.add(row(x, point(arm), reward, point ? Double.NaN : 0.8 * (favoured ? 1.6 : 0.4), i));
        }
        return new Log(
                CONTEXTS, new LoggedArms.Continuous(BOX), value -> point(Double.parseDouble(value)), rows, List.of());
    }

    private static Log itemLog(List<LoggedDecision> rows) {
        return new Log(
                CONTEXTS, new LoggedArms.Discrete(ITEMS, 3), value -> item(Integer.parseInt(value)), rows, List.of());
    }

    private static LoggedDecision row(double x, Arm arm, double reward, double propensity, int agent) {
        return new LoggedDecision(new double[] {x}, List.of(), arm, reward, propensity, agent, agent);
    }

    private static Arm item(int number) {
        return new Arm(new double[0], String.valueOf(number));
    }

    private static Arm point(double value) {
        return new Arm(new double[] {value}, null);
    }
}
