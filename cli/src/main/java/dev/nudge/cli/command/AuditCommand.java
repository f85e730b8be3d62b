package dev.nudge.cli.command;

import dev.nudge.audit.Findings;
import dev.nudge.audit.Findings.Total;
import dev.nudge.cli.output.Text;
import dev.nudge.cli.process.DeploymentAudit;
import dev.nudge.cli.process.Lifetime;
import dev.nudge.streams.config.ServiceConfig;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Function;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(name = "audit", description = "Read the topics and check Nudge's promises. Exits with 1 on a breach.")
public final class AuditCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Mixin
    private ConfigFlag file;

    @Option(names = "--json", description = "Print one JSON object.")
    private boolean json;

    @Override
    public Integer call() {
        ServiceConfig config = file.read();
        Findings findings;
        try (Lifetime lifetime = new Lifetime()) {
            findings = DeploymentAudit.run(config.deployment(), lifetime.temporaryFolder());
        }
        if (json) {
            spec.commandLine().getOut().println(findings.json());
        } else {
            print(findings, spec.commandLine().getOut());
        }
        return findings.get(Total.BREACHES) == 0 ? 0 : 1;
    }

    private static void print(Findings findings, PrintWriter out) {
        Function<Total, String> count = total -> Text.count(findings.get(total));

        List<List<String>> rows = new ArrayList<>(List.of(
                List.of(
                        "contexts",
                        count.apply(Total.CONTEXTS) + ", of which " + count.apply(Total.REPEATS) + " repeats"),
                List.of("decisions", count.apply(Total.DECISIONS) + ", of which " + count.apply(Total.OPEN) + " open"),
                List.of("dead letters", count.apply(Total.DEAD_LETTERS)),
                List.of("not yet processed", count.apply(Total.PENDING))));
        findings.byCurrency().forEach((code, totals) -> {
            Function<Total, String> amount =
                    total -> Text.amount(totals.getOrDefault(total, 0L), code.equals("none") ? null : code);
            rows.add(List.of(
                    code.equals("none") ? "money, no currency" : "money, " + code,
                    amount.apply(Total.PAYABLE_MICROS) + " payable, " + amount.apply(Total.OFFERED_MICROS) + " open, "
                            + amount.apply(Total.VOID_MICROS) + " void"));
        });
        Text.table(out, rows);
        if (!findings.truncatedTopics().isEmpty()) {
            out.println("The start of " + String.join(", ", findings.truncatedTopics())
                    + " has been deleted; totals cover what is left.");
        }
        findings.breaches()
                .forEach(breach -> out.println(Text.printable("BREACH of promise " + breach.promise() + ", "
                        + breach.kind() + ", " + breach.id() + ": " + breach.message())));
        out.println(findings.get(Total.BREACHES) == 0 ? "No breaches." : count.apply(Total.BREACHES) + " breaches.");
    }
}
