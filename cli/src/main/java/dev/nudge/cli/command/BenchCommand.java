package dev.nudge.cli.command;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.nudge.cli.bench.Bench;
import dev.nudge.cli.bench.Figures;
import dev.nudge.cli.config.UsageException;
import dev.nudge.cli.output.LogSetup;
import dev.nudge.cli.output.Text;
import dev.nudge.cli.process.Lifetime;
import java.io.PrintWriter;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "bench",
        description = "Measure throughput and latency beside an exactly-once copy job, in a sandbox that is removed "
                + "afterwards. It takes about eight minutes and 2 GB of temporary disk.")
public final class BenchCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Option(names = "--rounds", paramLabel = "N", description = "Decisions in the backlog (default: 400000).")
    private int rounds = 400_000;

    @Option(
            names = "--open",
            paramLabel = "N",
            description = "Drain with a tenth of N decisions left open, and again with N.")
    private int open;

    @Option(
            names = "--seconds",
            paramLabel = "S",
            description = "Length of each latency run; 0 skips them (default: 60).")
    private int seconds = 60;

    @Option(names = "--drain-only", description = "Leave out the cap, expiry, the restore and the kill.")
    private boolean drainOnly;

    @Option(names = "--json", description = "Print one JSON object.")
    private boolean json;

    @Override
    public Integer call() {
        if (rounds < 1000 || open < 0 || seconds < 0) {
            throw new UsageException("--rounds must be at least 1000, and --open and --seconds cannot be negative");
        }
        LogSetup.leaveOutRebalances();
        Figures figures;
        try (Lifetime lifetime = new Lifetime()) {
            figures = new Bench(lifetime, spec.commandLine().getErr()::println).run(rounds, open, seconds, !drainOnly);
        }
        PrintWriter out = spec.commandLine().getOut();
        if (json) {
            out.println(new ObjectMapper().<JsonNode>valueToTree(figures));
        } else {
            print(figures, out);
        }
        return figures.breaches() == 0 ? 0 : 1;
    }

    private static void print(Figures figures, PrintWriter out) {
        Figures.Job copy = figures.copy();
        Figures.Job pipeline = figures.pipeline();
        Text.table(
                out,
                List.of(
                        List.of("", "records a second", "p50 ms", "p99 ms"),
                        row("copy job", copy),
                        row("pipeline", pipeline),
                        List.of(
                                "pipeline / copy job",
                                ratio(pipeline.recordsPerSecond(), copy.recordsPerSecond()),
                                ratio(pipeline.p50Ms(), copy.p50Ms()),
                                ratio(pipeline.p99Ms(), copy.p99Ms())),
                        row("all over HTTP", figures.http()),
                        row("half and half: Kafka", figures.mixedKafka()),
                        row("half and half: HTTP", figures.mixedHttp())));
        Figures.Crowded crowded = figures.crowded();
        if (crowded != null) {
            out.println();
            out.println(
                    "With " + Text.count(crowded.open()) + " decisions open: " + number(crowded.recordsPerSecond(), 0)
                            + " records a second, " + ratio(crowded.recordsPerSecond(), pipeline.recordsPerSecond())
                            + " of the rate with a tenth as many");
            if (crowded.peakMemoryMiB() != null) {
                out.println("Peak memory, with the broker: " + Text.count(crowded.peakMemoryMiB()) + " MiB");
            }
        }
        Figures.Hardships hard = figures.hardships();
        if (hard != null) {
            out.println();
            Text.table(
                    out,
                    List.of(
                            List.of(
                                    "with perAgent",
                                    number(hard.cappedRecordsPerSecond(), 0) + " records a second, "
                                            + ratio(hard.cappedRecordsPerSecond(), hard.uncappedRecordsPerSecond())
                                            + " of the rate without"),
                            List.of("expiry", number(hard.expiriesPerSecond(), 0) + " decisions a second"),
                            List.of(
                                    "restore",
                                    number(hard.restoreSeconds(), 1) + " s for " + Text.count(hard.restoredDecisions())
                                            + " decisions"),
                            List.of("from a kill to an answer", number(hard.killToAnswerSeconds(), 1) + " s")));
        }
        out.println();
        out.println("Bytes of topic for each decision of the backlog");
        Text.table(
                out,
                figures.bytesPerDecision().entrySet().stream()
                        .map(entry -> List.of(entry.getKey(), Text.count(entry.getValue())))
                        .toList());
        out.println();
        out.println("Audit: " + Text.count(figures.decisions()) + " decisions, " + figures.breaches() + " breaches");
    }

    private static List<String> row(String name, Figures.Job job) {
        return List.of(name, number(job.recordsPerSecond(), 0), number(job.p50Ms(), 1), number(job.p99Ms(), 1));
    }

    private static String ratio(@Nullable Double part, @Nullable Double whole) {
        return part == null || whole == null ? "-" : Text.number(part / whole, 2);
    }

    private static String number(@Nullable Double value, int decimals) {
        return value == null ? "-" : Text.number(value, decimals);
    }
}
