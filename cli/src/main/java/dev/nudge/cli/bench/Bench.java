package dev.nudge.cli.bench;

import dev.nudge.audit.Findings;
import dev.nudge.cli.bench.Figures.Crowded;
import dev.nudge.cli.bench.Figures.Job;
import dev.nudge.cli.process.DeploymentAudit;
import dev.nudge.cli.process.Lifetime;
import dev.nudge.cli.process.LocalStack;
import dev.nudge.cluster.Cluster;
import dev.nudge.cluster.Deployment;
import dev.nudge.sim.load.HttpTransport;
import dev.nudge.sim.load.KafkaTransport;
import dev.nudge.sim.load.Latency;
import dev.nudge.sim.load.Population;
import dev.nudge.sim.load.Transport;
import dev.nudge.sim.load.World;
import dev.nudge.sim.problem.Problems;
import dev.nudge.sim.problem.Setup;
import dev.nudge.streams.Service;
import dev.nudge.streams.config.ServiceConfig;
import dev.nudge.streams.config.StreamsSettings;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.kafka.clients.admin.Admin;

/** Runs the copy job and the pipeline in turn, on one broker and the same inputs. */
public final class Bench {
    private final Lifetime lifetime;
    private final Consumer<String> progress;
    private final World world;
    private final Deployment deployment;
    private final Service service;
    private final Admin admin;
    private final CopyJob copy;
    private final Drains drains;

    public Bench(Lifetime lifetime, Consumer<String> progress) {
        this.lifetime = lifetime;
        this.progress = progress;
        world = World.of(Setup.of("adaptive").scenario("ridge", Problems.named("ridge", null, null, 1)));
        progress.accept("Starting a broker and both jobs");
        ServiceConfig config = LocalStack.start(lifetime, "bench", List.of(world.campaign()));
        deployment = config.deployment();
        service = lifetime.open(() -> new Service(config));
        service.awaitReady();
        admin = lifetime.open(deployment::admin);
        copy = lifetime.open(() -> new CopyJob(config, StreamsSettings.threads(config), admin));
        drains = new Drains(
                new PipelineDrain(service, admin, deployment),
                copy,
                lifetime.open(() -> new BacklogWriter(world, Population.DEFAULT, deployment)));
    }

    /** @param open with {@code seconds}, 0 leaves that measure out */
    public Figures run(int rounds, int open, int seconds, boolean withHardships) {
        progress.accept("Warming up");
        // The compiler starts again when rewards first come, and when the stores first outgrow their memory.
        drains.rounds(rounds / 8);
        drains.rounds(rounds);
        leaveOpen(open / 10);
        progress.accept("Draining " + rounds + " contexts, then their rewards");
        Map<String, Long> before = topicBytes();
        Drains.Seconds taken = drains.rounds(rounds);
        Map<String, Long> bytes = topicBytes();
        bytes.replaceAll((topic, size) -> (size - before.getOrDefault(topic, 0L)) / rounds);
        bytes.values().removeIf(size -> size <= 0);
        Crowded crowded = null;
        if (open > 0) {
            leaveOpen(open - open / 10);
            progress.accept("Draining again");
            crowded = new Crowded(open, 2.0 * rounds / drains.rounds(rounds).pipeline(), Machine.peakMemoryMiB());
        }

        Map<Way, Latency> latencies = seconds == 0 ? Map.of() : latencies(new Latencies(world, seconds, progress));
        progress.accept("Auditing");
        Findings findings = DeploymentAudit.run(deployment, lifetime.temporaryFolder());
        service.close();
        copy.close();
        Figures.Hardships hardships = withHardships
                ? new Hardships(lifetime, deployment, admin, progress, rounds / 2, taken.pipeline() / rounds).measure()
                : null;
        return new Figures(
                Job.of(2.0 * rounds / taken.copy(), latencies.get(Way.COPY)),
                Job.of(2.0 * rounds / taken.pipeline(), latencies.get(Way.KAFKA)),
                Job.of(null, latencies.get(Way.HTTP)),
                Job.of(null, latencies.get(Way.MIXED_KAFKA)),
                Job.of(null, latencies.get(Way.MIXED_HTTP)),
                crowded,
                hardships,
                bytes,
                findings.get(Findings.Total.DECISIONS),
                findings.get(Findings.Total.BREACHES));
    }

    private enum Way {
        KAFKA,
        HTTP,
        MIXED_KAFKA,
        MIXED_HTTP,
        COPY
    }

    private Map<Way, Latency> latencies(Latencies timer) {
        Supplier<Transport> kafka = () -> new KafkaTransport(deployment);
        Supplier<Transport> http = () -> new HttpTransport(service.url(), "");
        Map<Way, Latency> latencies = new EnumMap<>(Way.class);
        progress.accept("Timing the pipeline at " + Latencies.RATE + " decisions a second");
        latencies.put(Way.KAFKA, timer.warmAndTime(kafka));
        progress.accept("Timing it over HTTP");
        latencies.put(Way.HTTP, timer.warmAndTime(http));
        progress.accept("Timing it over both at once");
        List<Latency> mixed = timer.sideBySide(kafka, http);
        latencies.put(Way.MIXED_KAFKA, mixed.get(0));
        latencies.put(Way.MIXED_HTTP, mixed.get(1));

        progress.accept("Timing the copy job");
        service.close();
        copy.drain();
        copy.resume();
        latencies.put(Way.COPY, timer.warmAndTime(() -> new CopyTransport(deployment, world.campaign())));
        copy.close();
        return latencies;
    }

    private void leaveOpen(int decisions) {
        if (decisions > 0) {
            progress.accept("Leaving " + decisions + " decisions open");
            drains.leaveOpen(decisions);
        }
    }

    /** The hop is left out, since it is deleted as it is processed. */
    private Map<String, Long> topicBytes() {
        Map<String, Long> bytes = new TreeMap<>();
        Cluster.await(admin.describeLogDirs(List.of(1)).allDescriptions()).values().stream()
                .flatMap(folders -> folders.values().stream())
                .forEach(folder -> folder.replicaInfos().forEach((partition, replica) -> {
                    if (partition.topic().startsWith(deployment.name())
                            && !partition.topic().equals(deployment.hop())) {
                        bytes.merge(
                                partition.topic().substring(deployment.name().length() + 1), replica.size(), Long::sum);
                    }
                }));
        return bytes;
    }
}
