package dev.nudge.cli.process;

import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.cluster.Deployment;
import dev.nudge.sandbox.Sandbox;
import dev.nudge.streams.config.HttpConfig;
import dev.nudge.streams.config.ServiceConfig;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** A sandbox that lasts as long as one command. */
public final class LocalStack {

    private LocalStack() {}

    /** Starts it on free ports in a temporary folder, and gives the configuration of a service that uses it. */
    public static ServiceConfig start(Lifetime lifetime, String name, List<Campaign> campaigns) {
        Path folder = lifetime.temporaryFolder();
        Sandbox sandbox = lifetime.open(() -> new Sandbox(folder, 0, 0));
        Deployment deployment = new Deployment(name, sandbox.clientSettings())
                .with(Map.of("state.dir", folder.resolve("state").toString()));
        return new ServiceConfig(deployment, ServiceConfig.DEFAULT_PARTITIONS, 1, HttpConfig.DEFAULT, campaigns)
                .withHttpPort(0);
    }
}
