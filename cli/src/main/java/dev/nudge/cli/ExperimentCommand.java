package dev.nudge.cli;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.nudge.bandit.Campaign;
import dev.nudge.sim.experiment.Experiment;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(name = "experiment", description = "Runs the same learning in memory, over several trials.")
final class ExperimentCommand implements Runnable {
    @Spec
    private CommandSpec spec;

    @Mixin
    private ProblemFlags flags;

    @Option(names = "--trials", paramLabel = "N", description = "Runs with different seeds (default: 10).")
    private int trials = 10;

    @Option(names = "--delay", paramLabel = "D", description = "Decisions made before a reward arrives (default: 0).")
    private int delay;

    @Option(names = "--json", description = "Print one JSON object.")
    private boolean json;

    @Override
    public void run() {
        if (trials < 1 || delay < 0) {
            throw new UsageException("--trials must be at least 1, and --delay at least 0");
        }
        Experiment experiment = Experiment.run(flags.scenario(), trials, delay);
        Campaign campaign = experiment.scenario().campaign();
        ObjectNode result = new ObjectMapper()
                .createObjectNode()
                .put("rounds", experiment.scenario().rounds())
                .put("trials", trials)
                .put("arms", campaign.policy().arms())
                .put("cells", campaign.grid().cells())
                .putPOJO("regret", experiment.regret())
                .putPOJO("compensation", experiment.compensation());
        spec.commandLine().getOut().println(json ? result.toString() : result.toPrettyString());
    }
}
