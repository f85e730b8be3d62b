package dev.nudge.cli.command;

import dev.nudge.cli.config.UsageException;
import dev.nudge.cli.process.Lifetime;
import dev.nudge.sandbox.Sandbox;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(name = "sandbox", description = "Run a Kafka broker and a Schema Registry on this machine, until Ctrl-C.")
public final class SandboxCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Option(names = "--data", paramLabel = "DIR", required = true, description = "Where topics and schemas are kept.")
    private Path data;

    @Option(names = "--port", paramLabel = "P", description = "The broker's port; 0 picks one (default: 9092).")
    private int port = 9092;

    @Option(
            names = "--registry-port",
            paramLabel = "P",
            description = "The registry's port; 0 picks one (default: 8081).")
    private int registryPort = 8081;

    @Override
    public Integer call() throws InterruptedException {
        if (ConfigFlag.port("--port", port) == ConfigFlag.port("--registry-port", registryPort) && port != 0) {
            throw new UsageException("--port and --registry-port must differ");
        }
        try (Lifetime lifetime = new Lifetime()) {
            Sandbox sandbox = lifetime.open(() -> new Sandbox(data, port, registryPort));
            spec.commandLine()
                    .getOut()
                    .println("sandbox ready: Kafka at " + sandbox.bootstrapServers() + ", Schema Registry at "
                            + sandbox.registryUrl());
            new CountDownLatch(1).await();
            return 0;
        }
    }
}
