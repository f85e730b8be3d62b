package dev.nudge.cli.command;

import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.cli.config.UsageException;
import dev.nudge.cli.output.LiveProgress;
import dev.nudge.cli.output.ReportFile;
import dev.nudge.cli.output.ResultText;
import dev.nudge.cli.process.Lifetime;
import dev.nudge.sim.load.HttpTransport;
import dev.nudge.sim.load.KafkaTransport;
import dev.nudge.sim.load.Load;
import dev.nudge.sim.load.LoadReport;
import dev.nudge.sim.load.Result;
import dev.nudge.sim.load.Simulation;
import dev.nudge.sim.load.Transport;
import dev.nudge.sim.load.World;
import dev.nudge.sim.problem.Behaviour;
import dev.nudge.sim.problem.Problems;
import dev.nudge.streams.config.ServiceConfig;
import java.io.PrintWriter;
import java.net.URI;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "simulate",
        description = "Send simulated agents through a running service. Ctrl-C prints the result so far.")
public final class SimulateCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Mixin
    private ConfigFlag file;

    @Option(names = "--campaign", paramLabel = "C", description = "The campaign, if there are several.")
    private @Nullable String name;

    @Option(names = "--problem", paramLabel = "P", description = "One of " + Problems.NAMES + " (default: ridge).")
    private String problem = "ridge";

    @Mixin
    private LoadFlags flags;

    @Option(names = "--seed", paramLabel = "N", description = "Seed of the random numbers (default: 1).")
    private long seed = 1;

    @Option(names = "--http", paramLabel = "URL", description = "Use the HTTP API at this address, and not Kafka.")
    private @Nullable URI http;

    @Option(
            names = "--spend",
            description = "Allow a campaign with a currency. Its offers become PAYABLE like any other.")
    private boolean spend;

    @Option(names = "--report", paramLabel = "F.html", description = "Write a report with plots.")
    private @Nullable Path report;

    @Option(names = "--json", description = "Print one JSON object.")
    private boolean json;

    @Override
    public Integer call() {
        // Wrong flags are reported before the file is read.
        flags.load(1);
        ServiceConfig config = file.read();
        World world = world(ConfigFlag.campaign(config, name));
        Load load = flags.load(world.problem().rounds());
        if (http != null
                && (http.getHost() == null || !String.valueOf(http.getScheme()).matches("https?"))) {
            throw new UsageException("--http takes an address such as http://127.0.0.1:8080");
        }
        ReportFile reportFile = report == null ? null : new ReportFile(report);
        CompletableFuture<Boolean> printed = new CompletableFuture<>();
        try (Lifetime lifetime = new Lifetime()) {
            Transport transport = lifetime.<Transport>open(() -> http == null
                    ? new KafkaTransport(config.deployment())
                    : new HttpTransport(http.toString(), config.http().token()));
            LoadReport plots =
                    report == null ? null : lifetime.open(() -> new LoadReport(world.campaign(), config.deployment()));
            Simulation simulation = new Simulation(world, load, seed, transport);
            lifetime.<AutoCloseable>open(() -> () -> {
                simulation.stop();
                printed.get(5, TimeUnit.SECONDS);
            });
            try {
                Result result = run(simulation, world, load, plots);
                if (plots != null && reportFile != null) {
                    reportFile.write(plots.page(result), spec.commandLine().getErr());
                }
            } finally {
                printed.complete(true);
            }
        }
        return 0;
    }

    private World world(Campaign campaign) {
        if (campaign.pricing().currency() != null && !spend) {
            throw new UsageException(
                    campaign.name() + " pays in " + campaign.pricing().currency()
                            + ", and simulated agents would spend its budget and teach it made-up rewards; pass --spend if that is intended");
        }
        try {
            return World.over(campaign, problem, Behaviour.DEFAULT).withOwnNoise();
        } catch (IllegalArgumentException e) {
            throw new UsageException(String.valueOf(e.getMessage()));
        }
    }

    private Result run(Simulation simulation, World world, Load load, @Nullable LoadReport plots) {
        PrintWriter err = spec.commandLine().getErr();
        Result result;
        try (LiveProgress progress = new LiveProgress(load.rounds(), err)) {
            result = simulation.run(plots == null ? progress : progress.andThen(plots));
        }
        if (json) {
            spec.commandLine().getOut().println(result.json());
        } else {
            ResultText.print(result, world.campaign(), spec.commandLine().getOut());
        }
        if (result.generatorLimited()) {
            err.println("nudge: the generator itself was the bottleneck, so these figures understate the service; "
                    + "lower the load, or run several generators on machines of their own");
        }
        return result;
    }
}
