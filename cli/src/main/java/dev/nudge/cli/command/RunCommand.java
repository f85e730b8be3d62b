package dev.nudge.cli.command;

import dev.nudge.cli.process.Lifetime;
import dev.nudge.sandbox.Sandbox;
import dev.nudge.streams.ClockSetBackException;
import dev.nudge.streams.Service;
import dev.nudge.streams.config.ServiceConfig;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(name = "run", description = "Run the service, until Ctrl-C. Start more copies to scale out.")
public final class RunCommand implements Callable<Integer> {
    private static final Logger LOG = LoggerFactory.getLogger(RunCommand.class);

    @Spec
    private CommandSpec spec;

    @Mixin
    private ConfigFlag file;

    @Option(
            names = "--sandbox",
            paramLabel = "DIR",
            description = "Also run a broker and a registry, with their data in DIR. They take the ports of the file's "
                    + "addresses where those are on this machine, so that other commands find them.")
    private @Nullable Path sandbox;

    @Option(names = "--http-port", paramLabel = "P", description = "In place of http.port; 0 picks one.")
    private @Nullable Integer httpPort;

    @Option(
            names = "--state-dir",
            paramLabel = "DIR",
            description = "In place of kafka.state.dir. Each copy needs its own.")
    private @Nullable Path stateDir;

    @Override
    public Integer call() {
        ServiceConfig config = file.read();
        if (httpPort != null) {
            config = config.withHttpPort(ConfigFlag.port("--http-port", httpPort));
        }
        config = config.withHttpPort(config.http().availablePort());
        try (Lifetime lifetime = new Lifetime()) {
            if (sandbox != null) {
                config = withSandbox(config, sandbox, lifetime);
            }
            ServiceConfig settled =
                    stateDir == null ? config : config.withKafka(Map.of("state.dir", stateDir.toString()));
            Service service = lifetime.open(() -> new Service(settled));
            service.awaitReady();
            // Scripts wait for this line, so it is the same in every format of the log.
            spec.commandLine()
                    .getOut()
                    .println("nudge ready: API and dashboard at " + service.url() + ", Kafka at "
                            + settled.deployment().bootstrapServers());
            RuntimeException failure = service.failure().join();
            while (failure instanceof ClockSetBackException) {
                LOG.warn("Starting the service again, since {}", failure.getMessage());
                service.close();
                service = lifetime.open(() -> new Service(settled));
                failure = service.failure().join();
            }
            throw failure;
        }
    }

    private static ServiceConfig withSandbox(ServiceConfig config, Path folder, Lifetime lifetime) {
        Map<String, String> kafka = config.deployment().kafka();
        Sandbox sandbox = lifetime.open(() -> new Sandbox(
                folder, localPort(kafka.get("bootstrap.servers")), localPort(kafka.get("schema.registry.url"))));
        return config.withKafka(sandbox.clientSettings())
                .withKafka(Map.of("state.dir", folder.resolve("state").toString()));
    }

    /** 0 for an address elsewhere. */
    private static int localPort(@Nullable String address) {
        Matcher local = Pattern.compile("(?:http://)?(?:localhost|127\\.0\\.0\\.1):(\\d{1,5})/?")
                .matcher(String.valueOf(address));
        return local.matches() ? ConfigFlag.port("a port", Integer.parseInt(local.group(1))) : 0;
    }
}
