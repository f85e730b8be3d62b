package dev.nudge.cli.bench;

import dev.nudge.cli.Lifetime;
import dev.nudge.cli.LocalStack;
import dev.nudge.schemas.Cluster;
import dev.nudge.schemas.Deployment;
import dev.nudge.schemas.Topic;
import dev.nudge.sim.audit.Audit;
import dev.nudge.sim.audit.Findings;
import dev.nudge.sim.load.HttpTransport;
import dev.nudge.sim.load.KafkaTransport;
import dev.nudge.sim.load.Latency;
import dev.nudge.sim.load.Load;
import dev.nudge.sim.load.Simulation;
import dev.nudge.sim.load.Transport;
import dev.nudge.sim.load.World;
import dev.nudge.sim.problem.Behaviour;
import dev.nudge.sim.problem.Problems;
import dev.nudge.sim.problem.Setup;
import dev.nudge.streams.Service;
import dev.nudge.streams.ServiceConfig;
import dev.nudge.streams.StreamsSettings;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;

/** Runs both jobs in turn on one broker and one backlog. While one works the other is paused. */
public final class Bench {
    private static final int RATE = 1000;
    private static final int WARM_UP_SECONDS = 5;
    private static final int MAX_WARM_UPS = 10;

    /** Null where it was not measured. */
    public record Job(
            @Nullable Double recordsPerSecond,
            @Nullable Double p50Ms,
            @Nullable Double p99Ms) {
        static Job of(@Nullable Double recordsPerSecond, @Nullable Latency latency) {
            return latency == null
                    ? new Job(recordsPerSecond, null, null)
                    : new Job(recordsPerSecond, latency.p50(), latency.p99());
        }
    }

    /**
     * The same drain again, with ten times the open decisions.
     *
     * @param peakMemoryMiB of the whole process, with its broker and generator; null where the system does not tell
     */
    public record Crowded(
            int open, double recordsPerSecond, @Nullable Long peakMemoryMiB) {}

    public record Figures(
            Job copy,
            Job pipeline,
            Job http,
            @Nullable Crowded crowded,
            Map<String, Long> bytesPerDecision,
            long decisions,
            long breaches) {}

    private record Seconds(double copy, double pipeline) {
        Seconds plus(Seconds other) {
            return new Seconds(copy + other.copy, pipeline + other.pipeline);
        }
    }

    private final Lifetime lifetime;
    private final Consumer<String> progress;
    private final World world;
    private final Deployment deployment;
    private final Service service;
    private final Admin admin;
    private final CopyJob copy;
    private final BacklogWriter backlog;

    public Bench(Lifetime lifetime, Map<String, String> settings, Consumer<String> progress) {
        this.lifetime = lifetime;
        this.progress = progress;
        Setup setup = new Setup("adaptive", null, 1, Behaviour.DEFAULT, false, null, 20_000, 1);
        world = World.of(setup.scenario("ridge", Problems.named("ridge", null, null, 1)));
        progress.accept("Starting a broker and both jobs");
        ServiceConfig config = LocalStack.start(lifetime, "bench", List.of(world.campaign()));
        deployment = config.deployment();
        service = lifetime.open(() -> new Service(config.withKafka(settings)));
        service.awaitReady();
        admin = lifetime.open(deployment::admin);
        copy = lifetime.open(() -> new CopyJob(config, StreamsSettings.threads(config.withKafka(settings)), admin));
        backlog = lifetime.open(() -> new BacklogWriter(world, deployment));
    }

    public Figures run(int rounds, int open, int seconds) {
        progress.accept("Warming up");
        drainRounds(rounds / 8);
        drainRounds(rounds / 8);
        drainRounds(rounds / 2);
        leaveOpen(open / 10);
        progress.accept("Draining " + rounds + " contexts, then their rewards");
        Map<String, Long> before = topicBytes();
        Seconds taken = drainRounds(rounds);
        Map<String, Long> bytes = topicBytes();
        bytes.replaceAll((topic, size) -> (size - before.getOrDefault(topic, 0L)) / rounds);
        bytes.values().removeIf(size -> size <= 0);
        Crowded crowded = null;
        if (open > 0) {
            leaveOpen(open - open / 10);
            progress.accept("Draining again");
            crowded = new Crowded(open, 2 * rounds / drainRounds(rounds).pipeline(), peakMemoryMiB());
        }

        service.resume();
        Latency overKafka = latency("the pipeline", seconds, () -> new KafkaTransport(deployment));
        Latency overHttp = latency("the pipeline over HTTP", seconds, () -> new HttpTransport(service.url(), ""));
        progress.accept("Auditing");
        Findings findings = Audit.run(deployment, lifetime.temporaryFolder());
        service.close();
        copy.drain();
        copy.resume();
        Latency copied = latency("the copy job", seconds, () -> new CopyTransport(deployment, world.campaign()));
        return new Figures(
                Job.of(2 * rounds / taken.copy(), copied),
                Job.of(2 * rounds / taken.pipeline(), overKafka),
                Job.of(null, overHttp),
                crowded,
                bytes,
                findings.get(Findings.Total.DECISIONS),
                findings.get(Findings.Total.BREACHES));
    }

    private void leaveOpen(int decisions) {
        if (decisions > 0) {
            progress.accept("Leaving " + decisions + " decisions open");
            drain(() -> backlog.writeContexts(decisions));
            backlog.skipRecommendations();
        }
    }

    private static @Nullable Long peakMemoryMiB() {
        try (Stream<String> lines = Files.lines(Path.of("/proc/self/status"))) {
            return lines.filter(line -> line.startsWith("VmHWM"))
                    .map(line -> Long.parseLong(line.replaceAll("\\D", "")) >> 10)
                    .findFirst()
                    .orElse(null);
        } catch (IOException notLinux) {
            return null;
        }
    }

    private Seconds drainRounds(int rounds) {
        return drain(() -> backlog.writeContexts(rounds)).plus(drain(() -> backlog.writeRewards(rounds)));
    }

    /** The pipeline's time runs from its resumption until the last record is committed beyond the hop. */
    private Seconds drain(Runnable writeBacklog) {
        service.pause();
        // A pause takes hold at the thread's next turn.
        Utils.sleep(300);
        writeBacklog.run();
        double copySeconds = copy.drain();
        long start = System.nanoTime();
        service.resume();
        Committed.await(
                admin, deployment, List.of(deployment.topic(Topic.CONTEXTS), deployment.topic(Topic.REWARDS)), 0);
        // The last offset of the hop may be a commit marker.
        Committed.await(admin, deployment, List.of(deployment.hop()), 1);
        return new Seconds(copySeconds, (System.nanoTime() - start) / 1e9);
    }

    /** On a small machine the compiler takes a whole core at first, so the warm-up lasts until it has calmed down. */
    private @Nullable Latency latency(String what, int seconds, Supplier<Transport> connect) {
        if (seconds == 0) {
            return null;
        }
        progress.accept("Timing " + what + " at " + RATE + " decisions a second");
        for (int i = 0; i < MAX_WARM_UPS; i++) {
            long before = compilerMillis();
            play(WARM_UP_SECONDS, connect);
            if (compilerMillis() - before < WARM_UP_SECONDS * 1000 / 10) {
                break;
            }
        }
        return play(seconds, connect);
    }

    private static long compilerMillis() {
        return ManagementFactory.getCompilationMXBean().getTotalCompilationTime();
    }

    private Latency play(int seconds, Supplier<Transport> connect) {
        try (Transport transport = connect.get()) {
            return new Simulation(world, Load.openLoop((long) RATE * seconds, RATE), seconds, transport)
                    .run(sample -> {})
                    .total()
                    .latency();
        }
    }

    /** The hop is left out, since it is deleted as it is processed. */
    private Map<String, Long> topicBytes() {
        Map<String, Long> bytes = new TreeMap<>();
        Cluster.get(admin.describeLogDirs(List.of(1)).allDescriptions()).values().stream()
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
