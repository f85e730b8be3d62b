package dev.nudge.benchmarks;

import dev.nudge.cli.process.Lifetime;
import dev.nudge.cli.process.LocalStack;
import dev.nudge.sim.load.HttpTransport;
import dev.nudge.sim.load.Load;
import dev.nudge.sim.load.Result;
import dev.nudge.sim.load.Simulation;
import dev.nudge.sim.load.Transport;
import dev.nudge.sim.load.World;
import dev.nudge.sim.problem.Problems;
import dev.nudge.sim.problem.Setup;
import dev.nudge.streams.Service;
import dev.nudge.streams.config.ServiceConfig;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import javax.management.JMException;
import javax.management.ObjectName;

/** The bytes that one of four instances reads for its HTTP answers, while the other three get more and more requests. */
public final class RepliesBenchmark {
    private static final int OWN_RATE = 100;
    private static final int SECONDS = 10;

    private RepliesBenchmark() {}

    public static void main(String[] args) throws JMException {
        try (Lifetime lifetime = new Lifetime()) {
            World world = World.of(Setup.of("adaptive").scenario("ridge", Problems.named("ridge", null, null, 1)));
            ServiceConfig config = LocalStack.start(lifetime, "replies", List.of(world.campaign()));
            List<Service> instances = Stream.generate(() -> lifetime.open(() -> new Service(config.withKafka(
                            Map.of("state.dir", lifetime.temporaryFolder().toString(), "num.stream.threads", "1")))))
                    .limit(4)
                    .toList();
            instances.forEach(Service::awaitReady);

            // An instance starts its reader at its first request, so for now there is one.
            play(world, instances.get(0), OWN_RATE);
            ObjectName reader = ManagementFactory.getPlatformMBeanServer()
                    .queryNames(
                            new ObjectName(
                                    "kafka.consumer:type=consumer-fetch-manager-metrics,client-id=*,topic=replies?replies"),
                            null)
                    .iterator()
                    .next();
            ObjectName allTopics = new ObjectName("kafka.consumer:type=consumer-fetch-manager-metrics,client-id="
                    + reader.getKeyProperty("client-id"));

            for (int othersRate : List.of(0, 100, 300)) {
                double before = bytes(allTopics);
                List<CompletableFuture<Void>> others = instances.stream()
                        .skip(othersRate == 0 ? instances.size() : 1)
                        .map(other -> CompletableFuture.runAsync(
                                () -> play(world, other, othersRate), task -> new Thread(task).start()))
                        .toList();
                play(world, instances.get(0), OWN_RATE);
                others.forEach(CompletableFuture::join);
                System.out.printf(
                        Locale.ROOT,
                        "the others get %d requests a second each: it reads %.1f bytes for each of its own%n",
                        othersRate,
                        (bytes(allTopics) - before) / (OWN_RATE * SECONDS));
            }
        }
    }

    private static void play(World world, Service instance, int rate) {
        try (Transport transport = new HttpTransport(instance.url(), "")) {
            Result unused =
                    new Simulation(world, Load.openLoop((long) rate * SECONDS, rate), 1, transport).run(sample -> {});
        }
    }

    private static double bytes(ObjectName consumer) throws JMException {
        return (Double) ManagementFactory.getPlatformMBeanServer().getAttribute(consumer, "bytes-consumed-total");
    }
}
