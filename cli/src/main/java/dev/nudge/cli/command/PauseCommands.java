package dev.nudge.cli.command;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.nudge.streams.config.ServiceConfig;
import dev.nudge.streams.settings.InForce;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code pause} and {@code resume}. */
public abstract class PauseCommands implements Callable<Integer> {
    @Command(
            name = "pause",
            description =
                    "Stop a campaign's offers, with the service up or down. Requests still get the greedy arm, open offers stand, and rewards still teach.")
    public static final class Pause extends PauseCommands {
        Pause() {
            super(true);
        }
    }

    @Command(name = "resume", description = "Let a paused campaign make offers again.")
    public static final class Resume extends PauseCommands {
        Resume() {
            super(false);
        }
    }

    private final boolean paused;

    @Spec
    private CommandSpec spec;

    @Mixin
    private ConfigFlag file;

    @Option(names = "--campaign", paramLabel = "C", required = true, description = "The campaign.")
    private String name;

    @Option(names = "--json", description = "Print one JSON object.")
    private boolean json;

    private PauseCommands(boolean paused) {
        this.paused = paused;
    }

    @Override
    public Integer call() {
        ServiceConfig config = file.read();
        // A campaign that was applied from another file can be stopped with this one too.
        InForce inForce = ConfigFlag.inForce(config).of(name);
        String campaign = inForce.definition() != null
                ? name
                : ConfigFlag.campaign(config, name).name();
        if (inForce.layout() == null) {
            spec.commandLine()
                    .getErr()
                    .println("nudge: " + campaign + " has never run in "
                            + config.deployment().name() + " at "
                            + config.deployment().bootstrapServers() + "; if it is running, this is the wrong file");
        }
        return ConfigFlag.control(config, controls -> {
            controls.setPaused(campaign, paused, spec.name());
            spec.commandLine()
                    .getOut()
                    .println(
                            json
                                    ? JsonNodeFactory.instance
                                            .objectNode()
                                            .put("campaign", campaign)
                                            .put("paused", paused)
                                    : campaign
                                            + (paused
                                                    ? " is paused. It makes no new offer until nudge resume, and its open offers stand."
                                                    : " makes offers again."));
            return 0;
        });
    }
}
