package dev.nudge.sim.experiment;

import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.sim.problem.Scenario;
import dev.nudge.sim.problem.TableProblem;
import dev.nudge.sim.report.Page;
import dev.nudge.sim.report.Plot;
import dev.nudge.sim.report.Series;
import dev.nudge.sim.report.Sheet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;

/** Experiments with different policies on one problem, side by side. */
public record Comparison(List<Experiment> experiments) {
    public static final String LIFT_CAPTION =
            "Against a control group that gets the middle of every range, unpaid. The figures are the first trial's, in reward units, with intervals that hold at every look.";

    private static final String FIXED = "best fixed arm";

    /** On a table, the regret a row of always choosing the one arm that is best in hindsight. */
    public OptionalDouble bestFixedRegret() {
        return scenario().problem() instanceof TableProblem table
                ? OptionalDouble.of(table.bestFixedRegret())
                : OptionalDouble.empty();
    }

    /** What was run, in a line. */
    public String caption() {
        Campaign campaign = scenario().campaign();
        String problem = scenario().problem() instanceof TableProblem ? "Your table" : campaign.name();
        List<String> names = new ArrayList<>(campaign.featureNames());
        campaign.contexts().segments().forEach((name, values) -> names.add(name + " (" + values.size() + " values)"));
        String contexts = names.isEmpty() ? "no context" : "context " + String.join(", ", names);
        int trials = experiments.get(0).trials().size();
        return String.format(
                Locale.ROOT,
                "%s: %s; arm %s; %,d rounds; %s",
                problem,
                contexts,
                String.join(", ", campaign.armNames()),
                scenario().rounds(),
                trials == 1 ? "one trial" : "mean of " + trials + " trials +/- 95% interval");
    }

    public Sheet sheet() {
        List<List<String>> rows = new ArrayList<>();
        for (Experiment experiment : experiments) {
            rows.add(List.of(
                    experiment.policy(),
                    experiment.regret().text(),
                    Sheet.number(experiment.regret().worst()),
                    Sheet.number(experiment.regretPerRound()),
                    experiment.compensation().text(),
                    Sheet.number(experiment.rewardMinusEstimate())));
        }
        bestFixedRegret()
                .ifPresent(each -> rows.add(
                        List.of(FIXED, Sheet.number(each * scenario().rounds()), "", Sheet.number(each), "0", "")));
        return new Sheet(
                List.of("policy", "regret", "worst trial", "a round", "compensation", "reward - estimate"), rows);
    }

    /** What the control group showed; empty if there was none. */
    public Optional<Sheet> lifts() {
        return scenario().campaign().control() == null
                ? Optional.empty()
                : Optional.of(LiftReport.sheet(
                        experiments.stream().map(LiftReport::new).toList()));
    }

    public Page page() {
        List<Series> regrets = curves(Trial::regret);
        double[] rounds = regrets.get(0).x();
        bestFixedRegret()
                .ifPresent(each -> regrets.add(new Series(
                        FIXED,
                        3,
                        Series.Stroke.DOTTED,
                        rounds,
                        Arrays.stream(rounds).map(t -> t * each).toArray())));
        Page page = new Page("Nudge experiment")
                .paragraph(caption() + ".")
                .sheet(sheet())
                .paragraph("Regret is the reward lost against the best arm for each request, and compensation is the"
                        + " sum of the gaps that were paid. Both are in reward units, and lower is better. Reward -"
                        + " estimate is the mean over paid decisions: below zero, agents got less than they were told.")
                .plots(
                        new Plot("Regret", "round", "total so far", regrets),
                        new Plot("Compensation", "round", "total so far", curves(Trial::compensation)));
        lifts().ifPresent(sheet -> page.heading("Does it pay?")
                .paragraph(LIFT_CAPTION)
                .sheet(sheet)
                .plots(experiments.stream()
                        .flatMap(each -> new LiftReport(each).plot().stream())
                        .toArray(Plot[]::new)));
        return page;
    }

    private List<Series> curves(Function<Trial, double[]> figure) {
        List<Series> curves = new ArrayList<>();
        for (Experiment experiment : experiments) {
            int colour = experiment.policy().equals("adaptive") ? 0 : 1;
            curves.add(experiment.curve(figure, experiment.policy(), colour, Series.Stroke.SOLID));
        }
        return curves;
    }

    private Scenario scenario() {
        return experiments.get(0).scenario();
    }
}
