package dev.nudge.cli.command;

import dev.nudge.cli.config.UsageException;
import dev.nudge.cli.experiment.ExperimentJson;
import dev.nudge.cli.experiment.ProblemFlags;
import dev.nudge.cli.output.ReportFile;
import dev.nudge.sim.experiment.Comparison;
import dev.nudge.sim.experiment.Experiment;
import dev.nudge.sim.experiment.Paper;
import dev.nudge.sim.problem.Scenario;
import dev.nudge.sim.problem.TableProblem;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "experiment",
        description = "Runs the same learning in memory, over several trials.",
        sortOptions = false,
        abbreviateSynopsis = true,
        footer = {
            "%nExamples:",
            "  nudge experiment --problem peaks --report peaks.html",
            "  nudge experiment --data orders.csv --context distance,weight --target hour",
            "  nudge experiment --paper --report paper.html"
        })
public final class ExperimentCommand implements Runnable {
    private static final int MAX_TRIALS = 100_000;

    @Spec
    private CommandSpec spec;

    @Mixin
    private ProblemFlags flags;

    @Option(names = "--trials", paramLabel = "N", description = "Runs with different seeds (default: 10).")
    private int trials = 10;

    @Option(names = "--delay", paramLabel = "D", description = "Decisions made before a reward arrives (default: 0).")
    private int delay;

    @Option(
            names = "--control",
            paramLabel = "SHARE",
            description = "Give this share of agents the middle of every range, and report the lift against them.")
    private double control;

    @Option(names = "--paper", description = "Run the paper's four figures and its table, with both policies.")
    private boolean paper;

    @Option(names = "--report", paramLabel = "F.html", description = "Write plots of both policies, and their CSV.")
    private @Nullable Path report;

    @Option(names = "--json", description = "Print one JSON object.")
    private boolean json;

    @Override
    public void run() {
        if (trials < 1 || trials > MAX_TRIALS) {
            throw new UsageException("--trials must be between 1 and " + MAX_TRIALS + ", but is " + trials);
        }
        if (delay < 0) {
            throw new UsageException("--delay must be zero or more, but is " + delay);
        }
        LoadFlags.share("--control", control);
        ReportFile file = report == null ? null : new ReportFile(report);
        if (paper) {
            runPaper(file);
        } else {
            compare(file);
        }
    }

    private void compare(@Nullable ReportFile file) {
        Scenario chosen = flags.scenario();
        List<Scenario> scenarios = new ArrayList<>(List.of(chosen));
        boolean uniform = chosen.campaign().policy().type().equals("uniform");
        if (file != null || chosen.problem() instanceof TableProblem) {
            String other = uniform ? "adaptive" : "uniform";
            try {
                scenarios.add(flags.scenario(other));
            } catch (UsageException e) {
                err().println("nudge: leaving out " + other + ", as " + e.getMessage());
            }
        } else if (!uniform) {
            flags.refuse("is a setting of uniform; add --policy uniform", "--psi");
        }
        Comparison comparison = new Comparison(scenarios.stream()
                .map(scenario -> Experiment.run(scenario.withControl(control), trials, delay))
                .toList());
        if (json) {
            out().println(ExperimentJson.of(comparison));
        } else {
            out().printf("%s%n%n%s", comparison.caption(), comparison.sheet().text());
            comparison.lifts().ifPresent(lifts -> out().printf("%n%s%n%n%s", Comparison.LIFT_CAPTION, lifts.text()));
        }
        if (file != null) {
            file.write(comparison.page(), err());
        }
    }

    private void runPaper(@Nullable ReportFile file) {
        String reason = "does not go with --paper, which runs the paper's own problems with both policies";
        flags.refuse(
                reason, "--problem", "--arm-dims", "--context-dims", "--policy", "--psi", "--lipschitz", "--control");
        flags.refuse(
                reason,
                "--data",
                "--context",
                "--target",
                "--in-order",
                "--catalogue",
                "--id",
                "--features",
                "--skip-incomplete");
        Paper results = Paper.run(flags.setup(), trials, delay, step -> err().println("nudge: running " + step));
        if (json) {
            out().println(ExperimentJson.of(results));
        } else {
            out().printf("%s%n%n%s%n%s%n", results.caption(), results.sheet().text(), Paper.DIFFERENCE);
        }
        if (file != null) {
            file.write(results.page(), err());
        } else {
            err().println("nudge: add --report paper.html for the four plots");
        }
    }

    private PrintWriter out() {
        return spec.commandLine().getOut();
    }

    private PrintWriter err() {
        return spec.commandLine().getErr();
    }
}
