package dev.nudge.cli.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.cli.config.UsageException;
import dev.nudge.streams.config.ServiceConfig;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "reset",
        description = "Start one campaign's learning afresh, with the service up or down. Earlier decisions still "
                + "settle, and teach nothing. Spending is kept.")
public final class ResetCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Mixin
    private ConfigFlag file;

    @Option(names = "--campaign", paramLabel = "C", required = true, description = "The campaign to reset.")
    private String name;

    @Option(names = "--yes", description = "Do not ask.")
    private boolean yes;

    @Override
    public Integer call() throws IOException {
        ServiceConfig config = file.read();
        Campaign campaign = ConfigFlag.campaign(config, name);
        if (!yes && !confirmed(config)) {
            throw new UsageException("nothing was reset; answer y, or pass --yes");
        }
        String result = reset(config, campaign)
                ? " is reset. It learns afresh from its next decision, and its spending is kept. nudge learn --from-outcomes teaches it its past rewards again."
                : " has never run in " + config.deployment().name() + ", so there is nothing to reset.";
        spec.commandLine().getOut().println(name + result);
        return 0;
    }

    private static boolean reset(ServiceConfig config, Campaign campaign) {
        return ConfigFlag.inForce(config).of(campaign.name()).layout() != null
                && ConfigFlag.control(config, controls -> controls.reset(campaign));
    }

    private boolean confirmed(ServiceConfig config) throws IOException {
        PrintWriter err = spec.commandLine().getErr();
        err.print("Delete all that " + name + " has learned, in "
                + config.deployment().name() + " at " + config.deployment().bootstrapServers() + "? [y/N] ");
        err.flush();
        String answer = new BufferedReader(new InputStreamReader(System.in, UTF_8)).readLine();
        return answer != null && answer.strip().matches("(?i)y|yes");
    }
}
