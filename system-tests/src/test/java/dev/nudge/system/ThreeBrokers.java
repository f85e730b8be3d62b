package dev.nudge.system;

import dev.nudge.cli.process.Lifetime;
import dev.nudge.sandbox.Ports;
import dev.nudge.sandbox.Registry;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Three brokers and a registry. The third broker is a process, so that a test can kill it. */
final class ThreeBrokers implements AutoCloseable {
    private final List<Integer> ports =
            Stream.generate(Ports::free).distinct().limit(6).toList();
    private final int registryPort = Ports.free();
    private final Lifetime lifetime = new Lifetime();
    private final Path folder;
    private Registry registry;
    private Child third;

    ThreeBrokers(Path folder) {
        this.folder = folder;
    }

    /** @return the settings of a client */
    Map<String, String> start() {
        startRegistry();
        startThird();
        // Each waits for a quorum, so they start side by side.
        IntStream.range(0, 2)
                .mapToObj(node -> CompletableFuture.supplyAsync(() -> ClusterNode.start(folder, node, ports)))
                .toList()
                .forEach(broker -> lifetime.open(broker::join));
        third.awaitReady();
        String servers =
                ports.stream().limit(3).map(port -> "127.0.0.1:" + port).collect(Collectors.joining(","));
        return Map.of("bootstrap.servers", servers, "schema.registry.url", registry.url());
    }

    Child startThird() {
        Object[] args = Stream.concat(Stream.of(folder, 2), ports.stream()).toArray();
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
