package dev.nudge.cli.command;

import dev.nudge.cli.config.UsageException;
import dev.nudge.cli.output.EventPrinter;
import dev.nudge.cli.output.EventRows;
import dev.nudge.cli.output.Text;
import dev.nudge.cli.trace.Story;
import dev.nudge.cli.trace.TopicReader;
import dev.nudge.cluster.Cluster;
import dev.nudge.cluster.Deployment;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.config.ServiceConfig;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "tail",
        description = "Print committed events: the latest 20 of a topic, or the whole story of one request or agent.")
public final class TailCommand implements Callable<Integer> {
    private static final long FOLLOW_PAUSE_MILLIS = 200;

    @Spec
    private CommandSpec spec;

    @Mixin
    private ConfigFlag file;

    @Option(
            names = "--topic",
            paramLabel = "T",
            description =
                    "compensations, recommendations, outcomes, contexts, rewards or dead-letters (default: compensations, or all of them with an id).")
    private @Nullable String topic;

    @Option(names = "--campaign", paramLabel = "C", description = "Only this campaign's events.")
    private @Nullable String campaign;

    @Option(names = "--event", paramLabel = "ID", description = "All about the request with this eventId.")
    private @Nullable String eventId;

    @Option(names = "--agent", paramLabel = "ID", description = "All about the agent with this agentId.")
    private @Nullable String agentId;

    @Option(
            names = "--since",
            paramLabel = "TIME",
            description = "Everything from this time on, such as 2h, 2030-01-31 or 2030-01-31T18:00:00Z.")
    private @Nullable Instant since;

    @Option(names = "--from-beginning", description = "Everything that the topic holds.")
    private boolean fromBeginning;

    @Option(names = "--follow", description = "Go on printing new events, until Ctrl-C.")
    private boolean follow;

    @Option(
            names = "--format",
            paramLabel = "table|json|csv",
            description = "json is one object a line (default: table).")
    private EventPrinter.Format format = EventPrinter.Format.TABLE;

    @Override
    public Integer call() {
        ServiceConfig config = file.read();
        Deployment deployment = config.deployment();
        EventRows rows = EventRows.of(Objects.requireNonNullElse(topic, Topic.COMPENSATIONS.suffix()), deployment);
        boolean story = eventId != null || agentId != null;
        if (campaign != null && !story && !rows.columns().contains("campaign")) {
            throw new UsageException(topic + " do not name their campaign; leave out --campaign");
        }
        if (campaign != null && config.campaign(campaign) == null) {
            // Not an error: a campaign that was removed still has events.
            warn("the configuration has no campaign '" + campaign + "'");
        }
        Cluster.requireReachable(deployment);
        if (story) {
            printStory(deployment, rows);
        } else {
            printTopic(deployment, rows);
        }
        return 0;
    }

    private void printTopic(Deployment deployment, EventRows rows) {
        try (TopicReader reader = new TopicReader(
                deployment,
                rows,
                row -> campaign == null || campaign.equals(row.path("campaign").asText()),
                problem -> warn("skipped " + problem))) {
            EventPrinter printer = new EventPrinter(
                    format, rows.columns(), rows.brief(), spec.commandLine().getOut());
            if (since != null) {
                reader.skipBefore(since);
            } else if (!fromBeginning) {
                reader.latest().forEach(found -> printer.print(found.row()));
            }
            do {
                reader.readUntil(reader.ends(), found -> printer.print(found.row()));
            } while (goesOn(printer));
        }
    }

    private void printStory(Deployment deployment, EventRows rows) {
        Map<String, String> wanted = new HashMap<>();
        Optional.ofNullable(campaign).ifPresent(name -> wanted.put("campaign", name));
        Optional.ofNullable(eventId).ifPresent(id -> wanted.put("eventId", id));
        Optional.ofNullable(agentId).ifPresent(id -> wanted.put("agentId", id));
        try (Story story = new Story(deployment, wanted, Objects.requireNonNullElse(since, Instant.EPOCH))) {
            EventPrinter printer = new EventPrinter(
                    format,
                    topic == null ? Story.COLUMNS : rows.columns(),
                    topic == null ? Story.COLUMNS : rows.brief(),
                    spec.commandLine().getOut());
            boolean any = false;
            do {
                for (Story.Step step : story.next()) {
                    any = true;
                    if (topic == null) {
                        printer.print(format == EventPrinter.Format.JSON ? step.json() : step.line());
                    } else if (rows.topicName().equals(deployment.name() + "." + step.topic())) {
                        printer.print(step.event());
                    }
                }
            } while (goesOn(printer));
            if (!any) {
                warn("no event" + (since == null ? "" : " since " + since) + " has this id");
            }
        }
    }

    private boolean goesOn(EventPrinter printer) {
        boolean again = printer.flush() && follow;
        Utils.sleep(again ? FOLLOW_PAUSE_MILLIS : 0);
        return again;
    }

    private void warn(String text) {
        spec.commandLine().getErr().println("nudge: " + Text.printable(text));
    }
}
