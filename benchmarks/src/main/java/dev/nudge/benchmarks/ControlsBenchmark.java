package dev.nudge.benchmarks;

import static java.util.Objects.requireNonNull;

import dev.nudge.cli.bench.BacklogWriter;
import dev.nudge.cli.bench.Machine;
import dev.nudge.cli.bench.PipelineDrain;
import dev.nudge.cli.config.ConfigFile;
import dev.nudge.cli.process.Lifetime;
import dev.nudge.cluster.Deployment;
import dev.nudge.sandbox.Sandbox;
import dev.nudge.sim.load.HttpTransport;
import dev.nudge.sim.load.KafkaTransport;
import dev.nudge.sim.load.Load;
import dev.nudge.sim.load.Population;
import dev.nudge.sim.load.Result;
import dev.nudge.sim.load.Simulation;
import dev.nudge.sim.load.World;
import dev.nudge.sim.problem.Behaviour;
import dev.nudge.streams.Connection;
import dev.nudge.streams.Service;
import dev.nudge.streams.config.ServiceConfig;
import dev.nudge.streams.settings.Controls;
import java.nio.file.Path;
import java.util.DoubleSummaryStatistics;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.apache.kafka.clients.admin.Admin;

/**
 * What the owner's controls cost: the time until a pause or a change is confirmed. Given a number, it instead measures the memory that so many capped agents take.
 */
public final class ControlsBenchmark {

    private static final int AGENTS_AT_A_TIME = 250_000;
    private static final String FILE = """
            name: controls
            kafka: {bootstrap.servers: '%s', schema.registry.url: '%s'}
            http: {port: 0}
            campaigns:
              capped: &campaign
                features: {x: {min: 0, max: 1}}
                arms: {a: {min: 0, max: 1}}
                reward: {window: 1h}
                compensation: {currency: EUR, maxOffer: %d, budget: unlimited, perAgent: 5}
              always-paying:
                <<: *campaign
                policy: {type: uniform, psi: 0.01, bonus: 1000}
                compensation: {currency: EUR, maxOffer: 1, budget: unlimited, perAgent: 5}
            """;

    private final Lifetime lifetime;
    private final Path folder;
    private final Map<String, String> kafka;
    private final Deployment deployment;
    private final Service service;
    private final Admin admin;

    private ControlsBenchmark(Lifetime lifetime) {
        this.lifetime = lifetime;
        folder = lifetime.temporaryFolder();
        kafka = lifetime.open(() -> new Sandbox(folder, 0, 0)).clientSettings();
        deployment = config(1).deployment();
        service = start("first");
        admin = lifetime.open(deployment::admin);
    }

    public static void main(String[] args) {
        try (Lifetime lifetime = new Lifetime()) {
            ControlsBenchmark benchmark = new ControlsBenchmark(lifetime);
            if (args.length == 0) {

                benchmark.confirmation();
            } else {
                benchmark.memory(Long.parseLong(args[0]));
            }
        }
    }

    /** From before the command connects until it returns, with two instances under 1,000 decisions a second. */
    private void confirmation() {
        Service unused = start("second");
        Simulation traffic = new Simulation(
                world("capped"),
                Load.openLoop(Long.MAX_VALUE, 1000),
                2,
                lifetime.open(() -> new KafkaTransport(deployment)));
        CompletableFuture<Result> running = CompletableFuture.supplyAsync(() -> traffic.run(sample -> {}));
        DoubleSummaryStatistics pauses = new DoubleSummaryStatistics();
        DoubleSummaryStatistics changes = new DoubleSummaryStatistics();
        for (int turn = 0; turn < 20; turn++) {
            boolean paused = turn % 2 == 0;
            pauses.accept(seconds(config(1), controls -> controls.setPaused("capped", paused, "benchmark")));
            changes.accept(seconds(config(2 + turn), controls -> controls.apply(plans -> {})));
        }
        traffic.stop();
        System.out.printf(
                Locale.ROOT,
                "pause or resume: mean %.2f s, worst %.2f s; apply: mean %.2f s, worst %.2f s; %,d decisions meanwhile%n",
                pauses.getAverage(),
                pauses.getMax(),
                changes.getAverage(),
                changes.getMax(),
                running.join().total().recommendations());
    }

    /** Nearly every request is a new agent's and gets an offer. The offers stay open, so each keeps its agent's entry. */
    private void memory(long agents) {
        BacklogWriter backlog = writer("always-paying", new Population(Integer.MAX_VALUE, 0));
        PipelineDrain drain = new PipelineDrain(service, admin, deployment);
        double unused = drain.rounds(backlog, 50_000, PipelineDrain.CAPPED_LEGS);
        HttpTransport api = lifetime.open(() -> new HttpTransport(service.url(), ""));
        for (long offers = 0; offers < agents; ) {
            unused = drain.seconds(() -> backlog.writeContexts(AGENTS_AT_A_TIME), PipelineDrain.CAPPED_LEGS);
            offers = api.get("/v1/campaigns/always-paying").get("paid").asLong();
            System.out.printf(
                    Locale.ROOT, "%,d offers; peak memory with the broker %,d MiB%n", offers, Machine.peakMemoryMiB());
        }
    }

    private static double seconds(ServiceConfig config, Consumer<Controls> action) {
        long start = System.nanoTime();
        try (Connection connection = new Connection(config)) {
            action.accept(connection.controls());
            return (System.nanoTime() - start) / 1e9;
        }
    }

    private Service start(String stateFolder) {
        Service started = lifetime.open(() -> new Service(config(1)
                .withKafka(Map.of("state.dir", folder.resolve(stateFolder).toString()))));
        started.awaitReady();
        return started;
    }

    private BacklogWriter writer(String campaign, Population population) {
        return lifetime.open(() -> new BacklogWriter(world(campaign), population, deployment));
    }

    private World world(String campaign) {
        return World.over(requireNonNull(config(1).campaign(campaign)), "ridge", Behaviour.DEFAULT);
    }

    private ServiceConfig config(int maxOffer) {
        return ConfigFile.parse(
                FILE.formatted(kafka.get("bootstrap.servers"), kafka.get("schema.registry.url"), maxOffer),
                folder.resolve("nudge.yaml"),
                Map.of());
    }
}
