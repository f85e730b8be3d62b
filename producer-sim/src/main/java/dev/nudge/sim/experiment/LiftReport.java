package dev.nudge.sim.experiment;

import static java.util.Objects.requireNonNull;

import dev.nudge.bandit.lift.Interval;
import dev.nudge.bandit.lift.Lift;
import dev.nudge.sim.report.Plot;
import dev.nudge.sim.report.Series;
import dev.nudge.sim.report.Sheet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What the control group of an experiment's first trial showed, and how the other trials agreed. */
public record LiftReport(Experiment experiment) {
    private static final double MICROS = 1e6;

    public Lift ofFirstTrial() {
        return last(experiment.trials().get(0));
    }

    /** How many trials ended with a verdict. */
    public long trials(Lift.Verdict verdict) {
        return experiment.trials().stream()
                .filter(trial -> last(trial).verdict() == verdict)
                .count();
    }

    static Sheet sheet(List<LiftReport> reports) {
        return new Sheet(
                List.of("policy", "verdict", "lift a decision", "net of payments", "first GAIN at", "trials with GAIN"),
                reports.stream().map(LiftReport::row).toList());
    }

    private List<String> row() {
        Lift lift = ofFirstTrial();
        int[] rounds = Trial.checkpoints(experiment.scenario().rounds());
        List<Lift> lifts = experiment.trials().get(0).lifts();
        String firstGain = IntStream.range(0, lifts.size())
                .filter(i -> lifts.get(i).verdict() == Lift.Verdict.GAIN)
                .mapToObj(i -> String.format(Locale.ROOT, "%,d", rounds[i]))
                .findFirst()
                .orElse("never");
        return List.of(
                experiment.policy(),
                lift.verdict().name(),
                text(lift, lift.reward(), 1),
                text(lift, lift.netMicros(), MICROS),
                firstGain,
                trials(Lift.Verdict.GAIN) + " of " + experiment.trials().size());
    }

    /** Empty if the groups were always too small to compare. */
    Optional<Plot> plot() {
        int[] rounds = Trial.checkpoints(experiment.scenario().rounds());
        List<Lift> lifts = experiment.trials().get(0).lifts();
        int[] shown = IntStream.range(0, lifts.size())
                .filter(i -> lifts.get(i).measured())
                .toArray();
        if (shown.length == 0) {
            return Optional.empty();
        }
        double[] x = IntStream.of(shown).mapToDouble(i -> rounds[i]).toArray();
        Function<ToDoubleFunction<Interval>, double[]> line = part -> IntStream.of(shown)
                .mapToDouble(i -> part.applyAsDouble(requireNonNull(lifts.get(i).netMicros())) / MICROS)
                .toArray();
        int colour = experiment.policy().equals("adaptive") ? 0 : 1;
        return Optional.of(new Plot(
                "Lift net of payments, " + experiment.policy(),
                "round",
                "for one decision",
                List.of(
                        new Series("estimate", colour, Series.Stroke.SOLID, x, line.apply(Interval::estimate)),
                        new Series("low", colour, Series.Stroke.DASHED, x, line.apply(Interval::low)),
                        new Series("high", colour, Series.Stroke.DOTTED, x, line.apply(Interval::high)))));
    }

    private static String text(Lift lift, @Nullable Interval interval, double unit) {
        return interval == null || !lift.measured()
                ? "too few to compare"
                : Sheet.number(interval.estimate() / unit) + " (" + Sheet.number(interval.low() / unit) + " to "
                        + Sheet.number(interval.high() / unit) + ")";
    }

    private static Lift last(Trial trial) {
        return trial.lifts().get(trial.lifts().size() - 1);
    }
}
