package dev.nudge.benchmarks;

import static java.util.Objects.requireNonNull;

import dev.nudge.cli.config.ConfigFile;
import dev.nudge.cli.process.Lifetime;
import dev.nudge.sandbox.Ports;
import dev.nudge.sandbox.Sandbox;
import dev.nudge.sim.load.KafkaTransport;
import dev.nudge.sim.load.Latency;
import dev.nudge.sim.load.Load;
import dev.nudge.sim.load.Sample;
import dev.nudge.sim.load.Simulation;
import dev.nudge.sim.load.Transport;
import dev.nudge.sim.load.World;
import dev.nudge.sim.problem.Behaviour;
import dev.nudge.streams.config.ServiceConfig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** How long a new process needs until it keeps up with steady traffic. It takes launchers, such as those of two releases, and runs them in turn. */
public final class ColdStartBenchmark {
    private static final int RATE = 1000;
    private static final int SECONDS = 30;
    private static final int TURNS = 3;
    private static final double KEEPING_UP_MILLIS = 250;
    private static final String FILE = """
            name: %s
            kafka: {bootstrap.servers: '%s', schema.registry.url: '%s'}
            http: {port: %d}
            campaigns:
              c: {features: {x: {min: 0, max: 1}}, arms: {a: {min: 0, max: 1}}}
            """;

    private ColdStartBenchmark() {}

    public static void main(String[] launchers) throws IOException, InterruptedException {
        try (Lifetime lifetime = new Lifetime()) {
            Path folder = lifetime.temporaryFolder();
            Map<String, String> kafka =
                    lifetime.open(() -> new Sandbox(folder, 0, 0)).clientSettings();
            // The first run only warms the broker and the generator up.
            for (int run = -1; run < TURNS * launchers.length; run++) {
                String launcher = launchers[Math.max(run, 0) % launchers.length];
                Path file = Files.writeString(
                        folder.resolve("nudge.yaml"),
                        FILE.formatted(
                                "cold" + (run + 1),
                                kafka.get("bootstrap.servers"),
                                kafka.get("schema.registry.url"),
                                Ports.free()));
                String figures = measure(launcher, file, lifetime);
                if (run >= 0) {
                    System.out.println(launcher + ": " + figures);
                }
            }
        }
    }

    private static String measure(String launcher, Path file, Lifetime lifetime)
            throws IOException, InterruptedException {
        ServiceConfig config = ConfigFile.read(file);
        Process process = new ProcessBuilder(
                        launcher,
                        "run",
                        "--config",
                        file.toString(),
                        "--state-dir",
                        lifetime.temporaryFolder().toString())
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        try (Transport transport = new KafkaTransport(config.deployment())) {
            // It prints its first line when it is ready.
            if (process.inputReader().readLine() == null) {
                throw new IOException(launcher + " has stopped with status " + process.waitFor());
            }
            List<Sample> samples = new ArrayList<>();
            World world = World.over(requireNonNull(config.campaign("c")), "ridge", Behaviour.DEFAULT);
            Latency latency = new Simulation(world, Load.openLoop((long) RATE * SECONDS, RATE), 1, transport)
                    .run(samples::add)
                    .total()
                    .latency();
            return String.format(
                    Locale.ROOT,
                    "keeps up after %.0f s; p50 %.0f ms, p99 %.0f ms",
                    samples.stream()
                            .filter(sample -> sample.latency().p99() > KEEPING_UP_MILLIS)
                            .mapToDouble(Sample::seconds)
                            .max()
                            .orElse(0),
                    latency.p50(),
                    latency.p99());
        } finally {
            process.destroy();
            process.waitFor();
        }
    }
}
