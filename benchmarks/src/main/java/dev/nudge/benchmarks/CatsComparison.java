package dev.nudge.benchmarks;

import dev.nudge.sim.experiment.Experiment;
import dev.nudge.sim.experiment.Trial;
import dev.nudge.sim.problem.Problems;
import dev.nudge.sim.problem.Scenario;
import dev.nudge.sim.problem.Setup;
import dev.nudge.sim.problem.TableProblem;
import dev.nudge.sim.report.Sheet;
import dev.nudge.tables.Table;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Both policies against Vowpal Wabbit's CATS, in regret and in speed. CATS runs on Linux x86-64 only. */
public final class CatsComparison {
    private static final int TRIALS = 10;
    private static final int SWEEP_TRIALS = 2;
    private static final int TIMINGS = 31;
    private static final List<String> TRAFFIC =
            List.of("price", "noisy", "clutter", "dose", "cities", "still", "jump", "wander", "tide", "rival");

    private CatsComparison() {}

    /** @param args the folder that holds power-plant.csv and bike-hours.csv, if they are to be used */
    public static void main(String[] args) {
        // The first pass is a warm-up: for a second or two the compiler takes a core, and slows both.
        speed();
        System.out.println(speed().text());
        List<List<String>> rows = new ArrayList<>();
        rows.add(row("linear", named("linear", 0)));
        rows.add(row("linear, 1 feature", named("linear", 1)));
        rows.add(row("ridge", named("ridge", 1)));
        rows.add(row("clicks", named("clicks", 1)));
        for (String name : TRAFFIC) {
            rows.add(row(name, setup -> setup.scenario(name)));
        }
        if (args.length > 0) {
            rows.add(row("power-plant.csv", table(Path.of(args[0], "power-plant.csv"), "AT", "V", "EP")));
            rows.add(row("bike-hours.csv", table(Path.of(args[0], "bike-hours.csv"), "hr", "temp", "cnt")));
        }
        System.out.println(
                new Sheet(List.of("regret a round", "uniform", "CATS", "adaptive", "best of the sweep"), rows).text());
    }

    private static Function<Setup, Scenario> named(String name, int features) {
        return setup -> setup.scenario(name, Problems.named(name, features, 1, 1));
    }

    private static Function<Setup, Scenario> table(Path file, String... columns) {
        TableProblem table = new TableProblem(Table.read(file, List.of(columns)));
        return setup -> setup.withRounds(table.rows()).scenario(table);
    }

    private static List<String> row(String name, Function<Setup, Scenario> scenarios) {
        System.err.println("running " + name);
        Scenario scenario = scenarios.apply(Setup.of("adaptive"));
        List<Cats> sweep = Cats.sweep(scenario.problem().contextDims());
        List<Double> regrets = sweep.stream()
                .map(cats -> regretPerRound(cats, scenario, SWEEP_TRIALS))
                .toList();
        Cats best =
                sweep.get(regrets.indexOf(regrets.stream().min(Double::compare).orElseThrow()));
        return List.of(
                name,
                Sheet.number(Experiment.run(scenarios.apply(Setup.of("uniform")), TRIALS, 0)
                        .regretPerRound()),
                Sheet.number(regretPerRound(best, scenario, TRIALS)),
                Sheet.number(Experiment.run(scenario, TRIALS, 0).regretPerRound()),
                best.toString());
    }

    private static double regretPerRound(Cats cats, Scenario scenario, int trials) {
        return IntStream.range(0, trials)
                .mapToDouble(trial -> cats.regret(scenario.trial(trial)) / scenario.rounds())
                .average()
                .orElseThrow();
    }

    /** The two take turns on one thread, so that a busy machine slows both alike. */
    private static Sheet speed() {
        Scenario ridge = named("ridge", 1).apply(Setup.of("adaptive"));
        Cats cats = new Cats(16, 0.05, 8);
        double[] ours = new double[TIMINGS];
        double[] theirs = new double[TIMINGS];
        for (int i = 0; i < TIMINGS; i++) {
            Scenario trial = ridge.trial(i);
            ours[i] = roundsPerSecond(trial, () -> Trial.run(trial, 0));
            theirs[i] = roundsPerSecond(trial, () -> cats.regret(trial));
        }
        return new Sheet(
                List.of("ridge, one thread", "rounds a second", "times CATS"),
                List.of(
                        List.of("CATS", Sheet.number(median(theirs)), "1"),
                        List.of("adaptive", Sheet.number(median(ours)), Sheet.number(median(ours) / median(theirs)))));
    }

    private static double roundsPerSecond(Scenario scenario, Runnable trial) {
        long start = System.nanoTime();
        trial.run();
        return scenario.rounds() * 1e9 / (double) (System.nanoTime() - start);
    }

    static double median(double[] values) {
        return Arrays.stream(values).sorted().toArray()[values.length / 2];
    }
}
