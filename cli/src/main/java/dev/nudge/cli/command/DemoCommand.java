package dev.nudge.cli.command;

import dev.nudge.cli.config.UsageException;
import dev.nudge.cli.demo.DemoSummary;
import dev.nudge.cli.demo.DemoWorlds;
import dev.nudge.cli.demo.SlowdownNotice;
import dev.nudge.cli.experiment.ProblemFlags;
import dev.nudge.cli.output.LiveProgress;
import dev.nudge.cli.output.LogSetup;
import dev.nudge.cli.output.Text;
import dev.nudge.cli.process.Lifetime;
import dev.nudge.cli.process.LocalStack;
import dev.nudge.sim.load.HttpTransport;
import dev.nudge.sim.load.KafkaTransport;
import dev.nudge.sim.load.Load;
import dev.nudge.sim.load.Population;
import dev.nudge.sim.load.Result;
import dev.nudge.sim.load.RewardDelay;
import dev.nudge.sim.load.Simulation;
import dev.nudge.sim.load.World;
import dev.nudge.sim.problem.Baseline;
import dev.nudge.streams.Service;
import dev.nudge.streams.config.ServiceConfig;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "demo",
        description = "Start a real broker, the service and simulated customers, and show what was learned and what it "
                + "cost. It runs examples/delivery.yaml unless --problem, --data or --catalogue is given.")
public final class DemoCommand implements Callable<Integer> {
    /** Slow enough to watch the policies part, and to leave the machine usable. */
    private static final double SERVE_RATE = 150;

    /** About three seconds of traffic. A busy machine then gets fewer customers, and no context waits out its window. */
    private static final int SERVE_WAITING = 500;

    @Spec
    private CommandSpec spec;

    @Mixin
    private ProblemFlags problem;

    @Option(names = "--agents", paramLabel = "K", description = "Agents that wait at a time (default: 100).")
    private @Nullable Integer agents;

    @Option(
            names = "--control",
            paramLabel = "SHARE",
            description =
                    "The share of customers who get the middle of every range, to compare with (default: 0.1 for the example, and 0 for a problem, so that its regret is that of experiment).")
    private @Nullable Double controlShare;

    @Option(
            names = "--serve",
            description = "Keep uniform and adaptive running side by side, with the dashboard, until Ctrl-C.")
    private boolean serve;

    @Option(names = "--json", description = "Print one JSON object.")
    private boolean json;

    @Override
    public Integer call() {
        int atATime = LoadFlags.agents(Objects.requireNonNullElse(agents, 100));
        if (serve && json) {
            throw new UsageException("--serve never ends, so it has no result for --json");
        }
        double control = Objects.requireNonNullElse(controlShare, problem.namesProblem() ? 0 : 0.1);
        LoadFlags.share("--control", control);
        LogSetup.leaveOutRebalances();
        DemoWorlds demo = new DemoWorlds(problem);
        List<World> worlds = (serve ? demo.sideBySide() : List.of(demo.single()))
                .stream()
                        .map(world -> world.with(Baseline.withControl(world.campaign(), control)))
                        .toList();
        PrintWriter err = spec.commandLine().getErr();
        try (Lifetime lifetime = new Lifetime()) {
            err.println("Starting a Kafka broker, a Schema Registry and the service");
            ServiceConfig config = LocalStack.start(
                    lifetime, "demo", worlds.stream().map(World::campaign).toList());
            Service service = lifetime.open(() -> new Service(config));
            service.awaitReady();
            if (serve) {
                spec.commandLine().getOut().println("Dashboard ready at " + service.url() + " (Ctrl-C stops it)");
                throw serve(worlds, config, service, lifetime);
            }
            World world = worlds.get(0);
            Load load = Load.closedLoop(demo.rounds(), atATime);
            err.println("Sending " + Text.count(load.rounds()) + " customers, " + atATime + " at a time");
            Result result;
            try (LiveProgress progress = new LiveProgress(load.rounds(), err)) {
                result = simulation(world, load, config, lifetime).run(progress);
            }
            HttpTransport api = lifetime.open(() -> new HttpTransport(service.url(), ""));
            DemoSummary summary = new DemoSummary(
                    world, config.deployment(), api, spec.commandLine().getOut());
            if (json) {
                spec.commandLine().getOut().println(summary.json(result));
            } else {
                summary.print(result);
            }
            return 0;
        }
    }

    /** @return why it ended, if not by Ctrl-C */
    private RuntimeException serve(List<World> worlds, ServiceConfig config, Service service, Lifetime lifetime) {
        Load load = new Load(
                Long.MAX_VALUE,
                Objects.requireNonNullElse(agents, SERVE_WAITING),
                agents == null ? SERVE_RATE : 0,
                Duration.ZERO,
                1,
                new RewardDelay(RewardDelay.Shape.EXPONENTIAL, Duration.ofSeconds(1)),
                0.05,
                0.02,
                0.01,
                new Population(20_000, 0.0005));
        for (World world : worlds) {
            Simulation simulation = simulation(world, load, config, lifetime);
            new Thread(
                            () -> {
                                try {
                                    simulation.run(new SlowdownNotice(
                                            world.campaign().name(),
                                            load,
                                            spec.commandLine().getErr()));
                                } catch (RuntimeException e) {
                                    service.failure().complete(e);
                                }
                            },
                            "nudge-demo")
                    .start();
        }
        return service.failure().join();
    }

    private Simulation simulation(World world, Load load, ServiceConfig config, Lifetime lifetime) {
        Simulation simulation = new Simulation(
                world, load, problem.seed(), lifetime.open(() -> new KafkaTransport(config.deployment())));
        lifetime.<AutoCloseable>open(() -> simulation::stop);
        return simulation;
    }
}
