package dev.nudge.sim.experiment;

import dev.nudge.sim.problem.Scenario;
import dev.nudge.sim.report.Series;
import dev.nudge.sim.report.Sheet;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/** The trials of one scenario, which differ only in their seeds. */
public record Experiment(Scenario scenario, List<Trial> trials) {
    /** Runs the trials on all cores. The results do not depend on how many there are. */
    public static Experiment run(Scenario scenario, int trials, int delay) {
        return new Experiment(
                scenario,
                IntStream.range(0, trials)
                        .parallel()
                        .mapToObj(trial -> Trial.run(scenario.trial(trial), delay))
                        .toList());
    }

    public String policy() {
        return scenario.campaign().policy().type();
    }

    public Summary regret() {
        return total(Trial::regret);
    }

    public Summary compensation() {
        return total(Trial::compensation);
    }

    public double regretPerRound() {
        return regret().mean() / scenario.rounds();
    }

    /** Mean regret and compensation, as in "253 / 42.0". */
    public String totals() {
        return Sheet.number(regret().mean()) + " / "
                + Sheet.number(compensation().mean());
    }

    /** How a running total grew, with its 95% interval. */
    Series curve(Function<Trial, double[]> figure, String name, int colour, Series.Stroke stroke) {
        int[] rounds = Trial.checkpoints(scenario.rounds());
        List<Summary> points = IntStream.range(0, rounds.length)
                .mapToObj(checkpoint -> at(checkpoint, figure))
                .toList();
        return new Series(
                name,
                colour,
                stroke,
                IntStream.of(rounds).asDoubleStream().toArray(),
                points.stream().mapToDouble(Summary::mean).toArray(),
                points.stream().mapToDouble(Summary::ci95).toArray());
    }

    /** The mean of reward minus estimate over paid decisions. Below zero, agents got less than they were told. */
    public double rewardMinusEstimate() {
        long paid = trials.stream().mapToLong(Trial::paid).sum();
        return paid == 0 ? 0 : trials.stream().mapToDouble(Trial::surprise).sum() / paid;
    }

    /** How many changes the cells detected, as the mean of the trials. */
    public double changes() {
        return trials.stream().mapToLong(Trial::changes).average().orElseThrow();
    }

    /** The most entries that a cell held in any trial. */
    public int largestCell() {
        return trials.stream().mapToInt(Trial::largestCell).max().orElseThrow();
    }

    private Summary total(Function<Trial, double[]> figure) {
        return at(trials.get(0).regret().length - 1, figure);
    }

    private Summary at(int checkpoint, Function<Trial, double[]> figure) {
        return Summary.of(trials.stream()
                .mapToDouble(trial -> figure.apply(trial)[checkpoint])
                .toArray());
    }
}
