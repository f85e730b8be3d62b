package dev.nudge.cli.command;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.nudge.cli.config.UsageException;
import dev.nudge.cli.output.EventPrinter;
import dev.nudge.cli.output.EventRows;
import dev.nudge.cli.output.Text;
import dev.nudge.cluster.Cluster;
import dev.nudge.cluster.Deployment;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.config.ServiceConfig;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.SerializationException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(name = "tail", description = "Print committed events: the latest 20, or all with --from-beginning.")
public final class TailCommand implements Callable<Integer> {
    private static final int LATEST = 20;
    /** How many offsets of each partition are read at a time, from its end backwards. */
    private static final int STRETCH = 5000;

    @Spec
    private CommandSpec spec;

    @Mixin
    private ConfigFlag file;

    @Option(
            names = "--topic",
            paramLabel = "T",
            description =
                    "compensations, recommendations, outcomes, contexts, rewards or dead-letters (default: compensations).")
    private String topic = Topic.COMPENSATIONS.suffix();

    @Option(names = "--campaign", paramLabel = "C", description = "Only this campaign's events.")
    private @Nullable String campaign;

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
        EventRows rows = EventRows.of(topic, deployment);
        if (campaign != null && !rows.columns().contains("campaign")) {
            throw new UsageException(topic + " do not name their campaign; leave out --campaign");
        }
        PrintWriter err = spec.commandLine().getErr();
        if (campaign != null
                && config.campaigns().stream().noneMatch(known -> known.name().equals(campaign))) {
            // Not an error: a campaign that was removed still has events.
            err.println("nudge: the configuration has no campaign '" + Text.printable(campaign) + "'");
        }
        Cluster.requireReachable(deployment);
        try (Consumer<byte[], byte[]> consumer = deployment.consumer()) {
            consumer.assign(Cluster.partitions(consumer, rows.topicName()));
            EventPrinter printer =
                    new EventPrinter(format, rows, spec.commandLine().getOut());
            Map<TopicPartition, Long> ends = consumer.endOffsets(consumer.assignment());
            if (fromBeginning) {
                Cluster.readUntil(consumer, ends, record -> row(rows, record).ifPresent(printer::print));
            } else {
                latest(consumer, ends, rows).forEach(printer::print);
            }
            while (printer.flush() && follow) {
                consumer.poll(Duration.ofSeconds(1))
                        .forEach(record -> row(rows, record).ifPresent(printer::print));
            }
        }
        return 0;
    }

    private List<ObjectNode> latest(Consumer<byte[], byte[]> consumer, Map<TopicPartition, Long> ends, EventRows rows) {
        TreeMap<long[], ObjectNode> latest = new TreeMap<>(Arrays::compare);
        Map<TopicPartition, Long> starts = consumer.beginningOffsets(ends.keySet());
        // A quiet campaign's events may lie far behind those of a busy one.
        for (Map<TopicPartition, Long> to = ends; latest.size() < LATEST && !to.equals(starts); ) {
            Map<TopicPartition, Long> from = new HashMap<>(to);
            from.replaceAll((partition, end) -> Math.max(requireNonNull(starts.get(partition)), end - STRETCH));
            from.forEach(consumer::seek);
            Cluster.readUntil(
                    consumer,
                    to,
                    record -> row(rows, record).ifPresent(row -> {
                        latest.put(new long[] {record.timestamp(), record.partition(), record.offset()}, row);
                        if (latest.size() > LATEST) {
                            latest.pollFirstEntry();
                        }
                    }));
            to = from;
        }
        ends.forEach(consumer::seek);
        return List.copyOf(latest.values());
    }

    private Optional<ObjectNode> row(EventRows rows, ConsumerRecord<byte[], byte[]> record) {
        try {
            return Optional.of(rows.read().apply(record))
                    .filter(row -> campaign == null
                            || campaign.equals(row.path("campaign").asText()));
        } catch (SerializationException e) {
            spec.commandLine()
                    .getErr()
                    .println(Text.printable("nudge: skipped partition " + record.partition() + " offset "
                            + record.offset() + ": " + e.getMessage()));
            return Optional.empty();
        }
    }
}
