package dev.nudge.sim.experiment;

import dev.nudge.bandit.UniformPolicy;
import dev.nudge.sim.problem.Problems;
import dev.nudge.sim.problem.Setup;
import dev.nudge.sim.report.Page;
import dev.nudge.sim.report.Plot;
import dev.nudge.sim.report.Series;
import dev.nudge.sim.report.Sheet;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The four plots and the ψ table of <i>Incentivized Lipschitz Bandits</i>, run anew with both policies. */
public record Paper(List<Pair> withoutContext, List<Pair> withContext, List<Row> table) {
    public static final String DIFFERENCE = "The printed figures are the paper's, for 20,000 rounds. They differ from"
            + " those measured for its algorithm, uniform. Adaptive has no psi.";

    /** For 1, 2 and 3 dimensions: the paper's own ψ, a smaller one and a larger one. */
    private static final List<Printed> PRINTED = List.of(
            new Printed(1, null, 222.95, 44.60),
            new Printed(1, 0.00001, 6662.64, 3821.73),
            new Printed(1, 0.35, 2773.73, 51.78),
            new Printed(2, null, 184.25, 106.27),
            new Printed(2, 0.005, 1344.90, 9911.4),
            new Printed(2, 0.35, 2769.69, 56.64),
            new Printed(3, null, 659.33, 240.29),
            new Printed(3, 0.02, 1173.66, 9790.02),
            new Printed(3, 0.35, 2775.99, 72.81));

    /** @param psi null for the one that the paper's formula gives */
    public record Printed(int dimensions, @Nullable Double psi, double regret, double compensation) {}

    /** Both policies on {@code linear} with this many arm dimensions, and as many features or none. */
    public record Pair(int dimensions, Experiment uniform, Experiment adaptive) {}

    public record Row(Printed printed, double psi, Pair measured) {}

    /** @param progress is told about each experiment as it starts */
    public static Paper run(Setup setup, int trials, int delay, Consumer<String> progress) {
        Runner runner = new Runner(setup, trials, delay, progress);
        List<Pair> withoutContext =
                IntStream.rangeClosed(1, 3).mapToObj(d -> runner.pair(0, d)).toList();
        List<Pair> withContext =
                IntStream.rangeClosed(1, 3).mapToObj(d -> runner.pair(d, d)).toList();
        List<Row> table = new ArrayList<>();
        for (Printed printed : PRINTED) {
            int d = printed.dimensions();
            Double psi = printed.psi();
            Pair own = withoutContext.get(d - 1);
            table.add(
                    psi == null
                            ? new Row(printed, UniformPolicy.psi(setup.rounds(), setup.lipschitz(), d), own)
                            : new Row(printed, psi, new Pair(d, runner.run("uniform", 0, d, psi), own.adaptive())));
        }
        return new Paper(withoutContext, withContext, table);
    }

    private record Runner(Setup setup, int trials, int delay, Consumer<String> progress) {
        Pair pair(int features, int armDims) {
            return new Pair(armDims, run("uniform", features, armDims, null), run("adaptive", features, armDims, null));
        }

        Experiment run(String policy, int features, int armDims, @Nullable Double psi) {
            progress.accept(policy + ", d = " + armDims + (features == 0 ? "" : ", with context")
                    + (psi == null ? "" : ", psi = " + plain(psi)));
            var problem = Problems.named("linear", features, armDims, setup.lipschitz());
            return Experiment.run(setup.withPolicy(policy).withPsi(psi).scenario("linear", problem), trials, delay);
        }
    }

    public String caption() {
        Experiment any = withoutContext.get(0).uniform();
        return String.format(
                Locale.ROOT,
                "Regret / compensation on linear after %,d rounds, mean of %d trials",
                any.scenario().rounds(),
                any.trials().size());
    }

    public Sheet sheet() {
        List<List<String>> rows = new ArrayList<>();
        for (Row row : table) {
            Printed printed = row.printed();
            Experiment uniform = row.measured().uniform();
            rows.add(List.of(
                    String.valueOf(printed.dimensions()),
                    plain(row.psi()),
                    String.format(
                            Locale.ROOT,
                            "%,d",
                            uniform.scenario().campaign().policy().arms()),
                    String.format(Locale.ROOT, "%,.2f / %,.2f", printed.regret(), printed.compensation()),
                    uniform.totals(),
                    row.measured().adaptive().totals()));
        }
        return new Sheet(List.of("d", "psi", "arms", "printed", "uniform", "adaptive"), rows);
    }

    public Page page() {
        return new Page("Incentivized Lipschitz Bandits, run anew")
                .paragraph("The experiments of the paper by Chakraborty, Rege, Monteleoni and Chen. Its algorithms are"
                        + " the uniform policy. Bands are 95% intervals, often thinner than the line. With context, d"
                        + " counts the arm dimensions, and there are as many features.")
                .plots(
                        plot("(a) Regret, without context", withoutContext, Trial::regret),
                        plot("(b) Compensation, without context", withoutContext, Trial::compensation),
                        plot("(c) Regret, with context", withContext, Trial::regret),
                        plot("(d) Compensation, with context", withContext, Trial::compensation))
                .paragraph("The dotted line is the theorems' bound for d = 3. They leave its constant open, so it is"
                        + " drawn with the smallest one that keeps it above uniform after the first quarter.")
                .heading("Adaptive, on its own scale")
                .plots(
                        adaptive("Regret, without context", withoutContext, Trial::regret),
                        adaptive("Compensation, without context", withoutContext, Trial::compensation),
                        adaptive("Regret, with context", withContext, Trial::regret),
                        adaptive("Compensation, with context", withContext, Trial::compensation))
                .heading("The effect of psi")
                .paragraph(caption() + ". " + DIFFERENCE)
                .sheet(sheet());
    }

    private static Plot plot(String title, List<Pair> pairs, Function<Trial, double[]> figure) {
        List<Series> lines = new ArrayList<>();
        for (Pair pair : pairs) {
            int d = pair.dimensions();
            lines.add(pair.uniform().curve(figure, "uniform, d = " + d, d - 1, Series.Stroke.SOLID));
            lines.add(adaptive(pair, figure));
        }
        var problem = pairs.get(pairs.size() - 1).uniform().scenario().problem();
        lines.add(bound(lines.get(lines.size() - 2), problem.contextDims() + problem.armDims()));
        return new Plot(title, "round", "total so far", lines);
    }

    private static Plot adaptive(String title, List<Pair> pairs, Function<Trial, double[]> figure) {
        return new Plot(
                title,
                "round",
                "total so far",
                pairs.stream().map(pair -> adaptive(pair, figure)).toList());
    }

    private static Series adaptive(Pair pair, Function<Trial, double[]> figure) {
        int d = pair.dimensions();
        return pair.adaptive().curve(figure, "adaptive, d = " + d, d - 1, Series.Stroke.DASHED);
    }

    /** t^((d+1)/(d+2)) · (ln t)^(1/(d+2)), times the least constant that keeps it above a curve after its first quarter. */
    private static Series bound(Series curve, int d) {
        double[] shape = Arrays.stream(curve.x())
                .map(t -> t * Math.pow(Math.log(t + 1) / t, 1.0 / (d + 2)))
                .toArray();
        double constant = IntStream.range(shape.length / 4, shape.length)
                .mapToDouble(i -> curve.y()[i] / shape[i])
                .max()
                .orElseThrow();
        double[] bound = Arrays.stream(shape).map(y -> constant * y).toArray();
        return new Series("bound, d = 3", 3, Series.Stroke.DOTTED, curve.x(), bound);
    }

    private static String plain(double psi) {
        return new BigDecimal(psi, new MathContext(3)).stripTrailingZeros().toPlainString();
    }
}
