package dev.nudge.system;

import dev.nudge.cli.process.Lifetime;
import dev.nudge.sandbox.Ports;
import dev.nudge.sandbox.Registry;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Three brokers and a registry. The third broker is a process, so that a test can kill it. Each instance of Nudge reaches the brokers
 * through links of its own, which a test can break.
 */
final class ThreeBrokers implements AutoCloseable {
    static final int INSTANCES = 2;

    private record Node(int port, int controllerPort, List<Integer> listeners, List<Link> links) {}

    private final Lifetime lifetime = new Lifetime();
    private final List<Node> nodes = new ArrayList<>();
    private final Path folder;
    private final int registryPort;
    private Registry registry;
    private Child third;

    ThreeBrokers(Path folder) throws IOException {
        this.folder = folder;
        Iterator<Integer> ports = Stream.generate(Ports::free).iterator();
        for (int node = 0; node < 3; node++) {
            List<Integer> listeners =
                    Stream.generate(ports::next).limit(INSTANCES).toList();
            List<Link> links = new ArrayList<>();
            for (int listener : listeners) {
                Link link = new Link(listener, true);
                links.add(lifetime.open(() -> link));
            }
            nodes.add(new Node(ports.next(), ports.next(), listeners, links));
        }
        registryPort = ports.next();
    }

    void start() {
        startRegistry();
        startThird();
        // Each waits for a quorum, so they start side by side.
        IntStream.range(0, 2)
                .mapToObj(node -> CompletableFuture.supplyAsync(() -> ClusterNode.start(
                        folder.resolve("broker-" + node), nodes.get(node).port(), settings(node))))
                .toList()
                .forEach(broker -> lifetime.open(broker::join));
        third.awaitReady();
    }

    /** For clients whose network never fails. */
    String servers() {
        return nodes.stream().map(node -> "127.0.0.1:" + node.port()).collect(Collectors.joining(","));
    }

    /** In order of broker id, which counts from 1. */
    List<Link> linksOf(int instance) {
        return nodes.stream().map(node -> node.links().get(instance)).toList();
    }

    private List<String> settings(int number) {
        Node node = nodes.get(number);
        Function<IntFunction<String>, String> ofLinks = part -> IntStream.range(0, INSTANCES)
                .mapToObj(i -> ",LINK" + i + part.apply(i))
                .collect(Collectors.joining());
        String client = "CLIENT://127.0.0.1:" + node.port();
        return List.of(
                "node.id=" + (number + 1),
                "controller.quorum.voters="
                        + IntStream.range(0, 3)
                                .mapToObj(i ->
                                        (i + 1) + "@127.0.0.1:" + nodes.get(i).controllerPort())
                                .collect(Collectors.joining(",")),
                "listeners=" + client + ",CONTROLLER://127.0.0.1:" + node.controllerPort()
                        + ofLinks.apply(i -> "://127.0.0.1:" + node.listeners().get(i)),
                "advertised.listeners=" + client
                        + ofLinks.apply(i -> "://" + node.links().get(i).address()),
                "listener.security.protocol.map=CLIENT:PLAINTEXT,CONTROLLER:PLAINTEXT"
                        + ofLinks.apply(i -> ":PLAINTEXT"),
                "num.network.threads=1",
                "broker.heartbeat.interval.ms=500",
                "broker.session.timeout.ms=5000",
                "min.insync.replicas=2",
                "offsets.topic.num.partitions=3",
                "offsets.topic.replication.factor=3",
                "transaction.state.log.num.partitions=3",
                "transaction.state.log.replication.factor=3",
                "transaction.state.log.min.isr=2",
                "controlled.shutdown.enable=false");
    }

    Child startThird() {
        Object[] args = Stream.concat(
                        Stream.of(folder.resolve("broker-2"), nodes.get(2).port()), settings(2).stream())
                .toArray();
        third = lifetime.open(() -> Child.java(folder, Map.of(), Child.QUICK_START, ClusterNode.class.getName(), args));
        return third;
    }

    void killThird() {
        third.close();
    }

    void startRegistry() {
        registry = new Registry(folder.resolve("schemas.json"), registryPort);
    }

    Registry registry() {
        return registry;
    }

    @Override
    public void close() {
        lifetime.close();
        registry.close();
    }
}
