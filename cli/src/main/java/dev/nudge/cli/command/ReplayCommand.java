package dev.nudge.cli.command;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.nudge.cli.output.Text;
import dev.nudge.schemas.DeadLetter;
import dev.nudge.streams.Connection;
import dev.nudge.streams.Replay;
import dev.nudge.streams.config.ServiceConfig;
import dev.nudge.streams.settings.SettingsState;
import java.time.Instant;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "replay",
        description =
                "Send dead letters back once their cause is fixed. Each goes back only once. A context is then a new request, and can get an offer.")
public final class ReplayCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Mixin
    private ConfigFlag file;

    @Option(
            names = "--code",
            paramLabel = "CODE",
            description = "Only those refused as one of ${COMPLETION-CANDIDATES}.")
    private DeadLetter.@Nullable Code code;

    @Option(
            names = "--since",
            paramLabel = "TIME",
            description = "Only those from this time on, such as 2h, 2030-01-31 or 2030-01-31T18:00:00Z.")
    private Instant since = Instant.EPOCH;

    @Option(names = "--dry-run", description = "Only count them.")
    private boolean dryRun;

    @Option(names = "--json", description = "Print one JSON object.")
    private boolean json;

    @Override
    public Integer call() {
        ServiceConfig config = file.read();
        SettingsState settings = ConfigFlag.inForce(config);
        Replay replay = new Replay(config.deployment(), code == null ? "" : code.name(), since);
        if (dryRun) {
            replay.rehearse(settings);
        } else {
            try (Connection connection = new Connection(config)) {
                replay.run(connection);
            }
        }
        long replayed = replay.count(Replay.Fate.REPLAYED);
        long earlier = replay.count(Replay.Fate.ALREADY_REPLAYED);
        long truncated = replay.count(Replay.Fate.TRUNCATED);
        long foreign = replay.count(Replay.Fate.FOREIGN);
        spec.commandLine()
                .getOut()
                .println(
                        json
                                ? JsonNodeFactory.instance
                                        .objectNode()
                                        .put("replayed", replayed)
                                        .put("dryRun", dryRun)
                                        .put("alreadyReplayed", earlier)
                                        .put("truncated", truncated)
                                        .put("foreign", foreign)
                                : (dryRun ? "Would send back " : "Sent back ") + Text.count(replayed)
                                        + (replayed == 1 ? " dead letter" : " dead letters") + ". Skipped: "
                                        + Text.count(earlier) + " sent back before, and " + Text.count(truncated)
                                        + " truncated."
                                        + (foreign == 0
                                                ? ""
                                                : " " + Text.count(foreign)
                                                        + " more name a topic that is no input of this deployment."));
        return 0;
    }
}
