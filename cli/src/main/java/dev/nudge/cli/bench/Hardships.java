package dev.nudge.cli.bench;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.nudge.cli.config.ConfigFile;
import dev.nudge.cli.process.Lifetime;
import dev.nudge.cluster.Deployment;
import dev.nudge.cluster.KafkaUnavailableException;
import dev.nudge.sim.load.HttpTransport;
import dev.nudge.sim.load.KafkaTransport;
import dev.nudge.sim.load.Load;
import dev.nudge.sim.load.Population;
import dev.nudge.sim.load.Simulation;
import dev.nudge.sim.load.Transport;
import dev.nudge.sim.load.World;
import dev.nudge.sim.problem.Behaviour;
import dev.nudge.streams.Service;
import dev.nudge.streams.config.ServiceConfig;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.utils.Utils;

/** Measures what the plain drain leaves out: a cap, expiry, a restore and a kill. They have deployments of their own. */
final class Hardships {
    private static final String FILE = """
            name: %s
            kafka: {bootstrap.servers: '%s', schema.registry.url: '%s'}
            http: {port: 0}
            campaigns:
              plain: &plain
                features: {x: {min: 0, max: 1}}
                arms: {a: {min: 0, max: 1}}
                reward: {window: 1h}
                compensation: {currency: EUR, maxOffer: 1, budget: unlimited}
              capped:
                <<: *plain
                compensation: {currency: EUR, maxOffer: 1, budget: unlimited, perAgent: 5}
              expiring:
                <<: *plain
                reward: {window: %ds}
            """;

    private static final int RATE_AT_THE_KILL = 200;
    private static final Duration GIVE_UP = Duration.ofMinutes(5);

    private final Lifetime lifetime;
    private final Map<String, String> kafka;
    private final Admin admin;
    private final Consumer<String> progress;
    private final Path folder;
    private final int rounds;
    private final Duration window;

    /** @param secondsARound as the plain drain has taken */
    Hardships(
            Lifetime lifetime,
            Deployment sandbox,
            Admin admin,
            Consumer<String> progress,
            int rounds,
            double secondsARound) {
        this.lifetime = lifetime;
        this.kafka = sandbox.kafka();
        this.admin = admin;
        this.progress = progress;
        this.folder = lifetime.temporaryFolder();
        this.rounds = rounds;
        // Long enough for all contexts to be decided before the first decision expires.
        this.window = Duration.ofSeconds(3 + (long) (2 * rounds * secondsARound));
    }

    Figures.Hardships measure() {
        ServiceConfig config = ConfigFile.read(file("hardships"));
        Service service = start(config, "first");
        PipelineDrain drain = new PipelineDrain(service, admin, config.deployment());
        progress.accept("Draining a campaign with a cap for each agent, and one without");
        BacklogWriter capped = writer(config, "capped");
        double unused = drain.rounds(capped, rounds / 2, PipelineDrain.CAPPED_LEGS);
        double uncappedRate = 2.0 * rounds / drain.rounds(writer(config, "plain"), rounds, 1);
        double cappedRate = 2.0 * rounds / drain.rounds(capped, rounds, PipelineDrain.CAPPED_LEGS);
        progress.accept("Letting " + rounds + " decisions expire");
        double expiries = expiriesPerSecond(drain, writer(config, "expiring"));
        service.close();

        progress.accept("Restoring with no state folder");
        long start = System.nanoTime();
        Service restored = start(config, "second");
        double restoreSeconds = (System.nanoTime() - start) / 1e9;
        restored.close();
        progress.accept("Killing one instance of two");
        return new Figures.Hardships(
                uncappedRate,
                cappedRate,
                expiries,
                restoreSeconds,
                2L * rounds + rounds / 2,
                secondsToAnswerAfterAKill());
    }

    /** From the first expiry to the last, so the wait for a watermark is left out. */
    private double expiriesPerSecond(PipelineDrain drain, BacklogWriter backlog) {
        HttpTransport api =
                lifetime.open(() -> new HttpTransport(drain.service().url(), ""));
        ToLongFunction<String> total =
                key -> api.get("/v1/campaigns/expiring").path(key).asLong();
        double unused = drain.seconds(() -> backlog.writeContexts(rounds), 1);
        drain.pause();
        Utils.sleep(window.toMillis());
        long open = total.applyAsLong("open");
        drain.service().resume();
        long start = await(() -> total.applyAsLong("open") < open || open == 0);
        await(() -> total.applyAsLong("open") == 0);
        return open / ((System.nanoTime() - start) / 1e9);
    }

    /** The longest that any context waits, under steady traffic to all cells. */
    private double secondsToAnswerAfterAKill() {
        Path file = file("failover");
        ServiceConfig config = ConfigFile.read(file);
        Process victim = spawn(file);
        try (Service survivor = start(config, "survivor");
                HttpTransport api = new HttpTransport(survivor.url(), "");
                Transport transport = new KafkaTransport(config.deployment())) {
            await(() -> {
                if (!victim.isAlive()) {
                    throw new KafkaUnavailableException(
                            "the second instance has stopped with status " + victim.exitValue());
                }
                JsonNode status = api.get("/internal/status");
                return status.path("problem").isNull()
                        && !status.path("partial").asBoolean()
                        && status.path("instances")
                                        .valueStream()
                                        .filter(owned -> !owned.isEmpty())
                                        .count()
                                == 2;
            });
            Load load = Load.openLoop(5 * RATE_AT_THE_KILL, RATE_AT_THE_KILL);
            return new Simulation(world(config, "plain"), load, 1, transport)
                            .run(sample -> {
                                if (sample.rounds() > load.rounds() * 3 / 4) {
                                    victim.destroyForcibly();
                                }
                            })
                            .total()
                            .latency()
                            .max()
                    / 1000;
        }
    }

    private Process spawn(Path file) {
        ProcessBuilder builder = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xmx256m",
                        "-XX:TieredStopAtLevel=1",
                        "-Djava.io.tmpdir=" + folder,
                        "-cp",
                        System.getProperty("java.class.path"),
                        "dev.nudge.cli.Nudge",
                        "run",
                        "--config",
                        file.toString())
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD);
        try {
            Process process = builder.start();
            lifetime.<AutoCloseable>open(() -> () -> process.destroyForcibly().waitFor());
            return process;
        } catch (IOException e) {
            throw new UncheckedIOException("cannot start a second instance: " + e.getMessage(), e);
        }
    }

    /** @return when the condition was last seen not to hold */
    private static long await(BooleanSupplier condition) {
        long start = System.nanoTime();
        long before = start;
        while (!condition.getAsBoolean()) {
            before = System.nanoTime();
            if (before - start > GIVE_UP.toNanos()) {
                throw new KafkaUnavailableException(
                        "the benchmark has made no progress for " + GIVE_UP.toMinutes() + " minutes");
            }
            Utils.sleep(20);
        }
        return before;
    }

    private Service start(ServiceConfig config, String stateFolder) {
        Service service = lifetime.open(() -> new Service(
                config.withKafka(Map.of("state.dir", folder.resolve(stateFolder).toString()))));
        service.awaitReady();
        return service;
    }

    private BacklogWriter writer(ServiceConfig config, String campaign) {
        return lifetime.open(() -> new BacklogWriter(world(config, campaign), Population.DEFAULT, config.deployment()));
    }

    private static World world(ServiceConfig config, String campaign) {
        return World.over(requireNonNull(config.campaign(campaign)), "ridge", Behaviour.DEFAULT);
    }

    private Path file(String name) {
        try {
            return Files.writeString(
                    folder.resolve(name + ".yaml"),
                    FILE.formatted(
                            name,
                            kafka.get("bootstrap.servers"),
                            kafka.get("schema.registry.url"),
                            window.toSeconds()));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
