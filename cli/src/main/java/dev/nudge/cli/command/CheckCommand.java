package dev.nudge.cli.command;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.cli.output.CampaignText;
import dev.nudge.cli.output.PlanText;
import dev.nudge.cli.output.Text;
import dev.nudge.cluster.Cluster;
import dev.nudge.cluster.KafkaUnavailableException;
import dev.nudge.streams.config.ServiceConfig;
import dev.nudge.streams.http.query.SettingsView;
import dev.nudge.streams.settings.CellPartitioner;
import dev.nudge.streams.settings.SettingsLog;
import dev.nudge.streams.settings.SettingsPlan;
import java.io.PrintWriter;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "check",
        description =
                "Validate a configuration file, and show each campaign's cells and arms. It needs no Kafka, but if Kafka answers it also tells what differs from the settings in force.")
public final class CheckCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Mixin
    private ConfigFlag file;

    @Option(names = "--json", description = "Print one JSON object.")
    private boolean json;

    @Option(names = "--offline", description = "Do not ask Kafka.")
    private boolean offline;

    private String notCompared = "--offline was given";

    @Override
    public Integer call() {
        ServiceConfig config = file.read();
        PrintWriter out = spec.commandLine().getOut();
        List<SettingsPlan> plans = offline ? null : plans(config);
        List<String> warnings = config.campaigns().stream()
                .flatMap(campaign -> CampaignText.warnings(campaign, config.partitions()).stream())
                .toList();
        if (json) {
            ObjectNode result = JsonNodeFactory.instance
                    .objectNode()
                    .put("name", config.deployment().name());
            ArrayNode campaigns = result.putArray("campaigns");
            config.campaigns()
                    .forEach(campaign -> campaigns
                            .addObject()
                            .put("campaign", campaign.name())
                            .put("policy", campaign.policy().type())
                            .put("cells", campaign.grid().cells())
                            .put("arms", campaign.policy().arms())
                            .put("items", SettingsView.itemCount(campaign.arms()))
                            .put(
                                    "partitions",
                                    CellPartitioner.partitionsOf(campaign, config.partitions())
                                            .cardinality()));
            warnings.forEach(result.putArray("warnings")::add);
            out.println(result.<ObjectNode>set("againstInForce", plans == null ? null : PlanText.json(plans)));
            return 0;
        }
        out.println("The configuration is valid. " + config.deployment().name() + " has " + config.partitions()
                + " partitions.");
        for (Campaign campaign : config.campaigns()) {
            out.println();
            CampaignText.print(campaign, config.partitions(), out);
        }
        out.println();
        warnings.forEach(warning -> out.println("Warning: " + warning + "."));
        if (plans == null) {
            out.println("It was not compared with the settings in force, since " + notCompared + ".");
        } else {
            out.println("Against the settings in force:");
            PlanText.print(plans, out);
        }
        return 0;
    }

    /** Null if Kafka does not answer soon. A file is valid or not without it. */
    private @Nullable List<SettingsPlan> plans(ServiceConfig config) {
        if (!Cluster.listens(config.deployment())) {
            notCompared = "nothing listens at " + config.deployment().bootstrapServers();
            return null;
        }
        try {
            return SettingsPlan.of(
                    config,
                    SettingsLog.read(config.deployment().with(Map.of("consumer.default.api.timeout.ms", "10000"))));
        } catch (KafkaException | KafkaUnavailableException unknown) {
            notCompared = "Kafka could not be read (" + Text.printable(String.valueOf(unknown.getMessage())) + ")";
            return null;
        }
    }
}
