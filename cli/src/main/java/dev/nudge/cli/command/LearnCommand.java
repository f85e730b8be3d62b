package dev.nudge.cli.command;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.cli.config.UsageException;
import dev.nudge.cli.learn.EarlierOutcomes;
import dev.nudge.cli.learn.PastRewards;
import dev.nudge.cli.learn.RewardFile;
import dev.nudge.cli.output.Text;
import dev.nudge.streams.Connection;
import dev.nudge.streams.config.ServiceConfig;
import dev.nudge.streams.settings.SettingsState;
import dev.nudge.streams.warmstart.WarmStart;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "learn",
        description =
                "Teach a running campaign from past rewards, with no decision and no offer. A row teaches once until the next reset, so it is safe to run this again.")
public final class LearnCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Mixin
    private ConfigFlag file;

    @Option(names = "--campaign", paramLabel = "C", description = "The campaign, if there are several.")
    private @Nullable String name;

    @Option(
            names = "--data",
            paramLabel = "F.csv",
            description =
                    "A table with a column for each feature, segment and arm dimension (or item), and one named reward.")
    private @Nullable Path data;

    @Option(names = "--from-outcomes", description = "What the campaign itself was taught before its latest reset.")
    private boolean fromOutcomes;

    @Option(names = "--json", description = "Print one JSON object.")
    private boolean json;

    @Override
    public Integer call() {
        if (fromOutcomes == (data != null)) {
            throw new UsageException("give either --data F.csv or --from-outcomes");
        }
        ServiceConfig config = file.read();
        Campaign campaign = ConfigFlag.campaign(config, name);
        RewardFile table = data == null ? null : new RewardFile(data, campaign);
        PrintWriter err = spec.commandLine().getErr();
        SettingsState settings = ConfigFlag.inForce(config);
        try (Connection connection = new Connection(config);
                WarmStart warmStart = connection.warmStart(campaign)) {
            PastRewards rewards = new PastRewards(campaign, warmStart);
            List<String> warnings = new ArrayList<>();
            if (campaign.options().shards() > 1) {
                warnings.add(
                        "rows teach the first shard of each cell, and the others learn only what it shares; with uniform that is nothing");
            }
            if (table != null) {
                warnings.addAll(table.warnings());
                table.read(rewards, err);
            } else if (settings.resetAt(campaign.name()) == 0) {
                warnings.add(campaign.name() + " has never been reset, so its outcomes have taught it already");
            } else {
                new EarlierOutcomes(config.deployment(), warmStart, settings.resetAt(campaign.name()))
                        .read(rewards, err);
            }
            warmStart.flush();
            warnings.addAll(rewards.warnings());
            warnings.forEach(warning -> err.println("nudge: " + Text.printable(warning)));
            if (rewards.usable() == 0 && rewards.unusable() > 0) {
                throw new UsageException("no row fits the campaign " + campaign.name());
            }
            print(campaign, warmStart.taught(), rewards, warnings);
        }
        return 0;
    }

    private void print(Campaign campaign, long taught, PastRewards rewards, List<String> warnings) {
        long known = rewards.usable() - taught;
        ObjectNode result = JsonNodeFactory.instance
                .objectNode()
                .put("campaign", campaign.name())
                .put("rows", taught)
                .put("skipped", known + rewards.unusable())
                .put("alreadyTaught", known)
                .put("unusable", rewards.unusable());
        warnings.forEach(result.putArray("warnings")::add);
        spec.commandLine()
                .getOut()
                .println(
                        json
                                ? result
                                : campaign.name() + " learned from " + Text.count(taught) + " rows. Skipped: "
                                        + Text.count(known) + " that had taught it already, and "
                                        + Text.count(rewards.unusable()) + " that do not fit it.");
    }
}
