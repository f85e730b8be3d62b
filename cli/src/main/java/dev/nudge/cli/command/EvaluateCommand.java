package dev.nudge.cli.command;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.nudge.cli.config.ConfigFile;
import dev.nudge.cli.config.UsageException;
import dev.nudge.cli.output.Text;
import dev.nudge.sim.evaluation.CsvLog;
import dev.nudge.sim.evaluation.Estimate;
import dev.nudge.sim.evaluation.Evaluation;
import dev.nudge.sim.evaluation.Log;
import dev.nudge.sim.evaluation.OutcomeLog;
import dev.nudge.streams.config.ServiceConfig;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "evaluate",
        description = "Estimates from a log what other policies would have earned.",
        sortOptions = false,
        abbreviateSynopsis = true,
        footer = {
            "%nExamples:",
            "  nudge evaluate --config delivery.yaml --campaign delivery --fixed 18",
            "  nudge evaluate --data mails.csv --arm mail --reward spend --propensity 1/3"
        })
public final class EvaluateCommand implements Runnable {
    @Spec
    private CommandSpec spec;

    @Option(names = "--config", paramLabel = "F", description = "Read the outcomes topic of this deployment.")
    private @Nullable Path config;

    @Option(names = "--campaign", paramLabel = "C", description = "Its campaign (default: the only one).")
    private @Nullable String campaign;

    @Option(names = "--data", paramLabel = "F.csv", description = "Read a log from this table.")
    private @Nullable Path data;

    @Option(names = "--context", paramLabel = "A,B", description = "Its context columns. One of text is a segment.")
    private List<String> context = new ArrayList<>();

    @Option(names = "--arm", paramLabel = "COLUMN", description = "Its column of chosen arms.")
    private @Nullable String arm;

    @Option(names = "--reward", paramLabel = "COLUMN", description = "Its column of rewards.")
    private @Nullable String reward;

    @Option(
            names = "--propensity",
            paramLabel = "COLUMN",
            description = "Its column of the chances with which the arms were chosen, or one chance such as 1/3.")
    private @Nullable String propensity;

    @Option(
            names = "--agent",
            paramLabel = "COLUMN",
            description = "Its column of customers, if some have several rows.")
    private @Nullable String agent;

    @Option(
            names = "--fixed",
            paramLabel = "VALUE",
            description = "Also judge giving everybody this arm. May be repeated.")
    private List<String> fixed = new ArrayList<>();

    @Option(names = "--json", description = "Print one JSON object.")
    private boolean json;

    @Override
    public void run() {
        if ((config == null) == (data == null)) {
            throw new UsageException("give either --config, for a campaign's outcomes, or --data, for a log in a file");
        }
        Evaluation evaluation;
        try {
            evaluation = Evaluation.of(data != null ? fromFile(data) : fromOutcomes(requireNonNull(config)), fixed);
        } catch (IllegalArgumentException e) {
            throw new UsageException(String.valueOf(e.getMessage()));
        }
        if (json) {
            spec.commandLine().getOut().println(json(evaluation));
        } else {
            print(evaluation, spec.commandLine().getOut());
        }
    }

    private Log fromFile(Path file) {
        refuse("needs --config", "--campaign");
        if (arm == null || reward == null) {
            throw new UsageException("--data needs its columns, as in --arm offer --reward spend --propensity chance");
        }
        return CsvLog.read(file, new CsvLog.Layout(context, arm, reward, propensity, agent));
    }

    private Log fromOutcomes(Path file) {
        refuse("needs --data; outcomes carry their own", "--context", "--arm", "--reward", "--propensity", "--agent");
        ServiceConfig service = ConfigFile.read(file);
        return OutcomeLog.read(service.deployment(), ConfigFlag.campaign(service, campaign));
    }

    private void refuse(String reason, String... flags) {
        for (String flag : flags) {
            if (spec.commandLine().getParseResult().hasMatchedOption(flag)) {
                throw new UsageException(flag + " " + reason);
            }
        }
    }

    private static ObjectNode json(Evaluation evaluation) {
        ObjectNode result = JsonNodeFactory.instance.objectNode().put("rows", evaluation.rows());
        ArrayNode policies = result.putArray("policies");
        evaluation
                .policies()
                .forEach(policy -> policies.addObject()
                        .put("name", policy.name())
                        .put("estimate", known(policy.estimate()))
                        .put("low", known(policy.low()))
                        .put("high", known(policy.high()))
                        .put("effectiveRows", policy.effectiveRows())
                        .put("meanWeight", policy.meanWeight())
                        .put("reliable", policy.reliable())
                        .put("doubt", policy.doubt()));
        evaluation.warnings().forEach(result.putArray("warnings")::add);
        return result;
    }

    private static @Nullable Double known(double value) {
        return Double.isNaN(value) ? null : value;
    }

    private void print(Evaluation evaluation, PrintWriter out) {
        out.printf("Mean reward of a decision, from %s rows%n%n", Text.count(evaluation.rows()));
        List<List<String>> table =
                new ArrayList<>(List.of(List.of("Policy", "Estimate", "95% interval", "Effective rows", "Reliable")));
        List<String> remarks = new ArrayList<>();
        for (Estimate policy : evaluation.policies()) {
            boolean none = Double.isNaN(policy.estimate());
            table.add(List.of(
                    policy.name(),
                    none ? "-" : Text.brief(policy.estimate()),
                    none ? "-" : Text.brief(policy.low()) + " to " + Text.brief(policy.high()),
                    Text.number(policy.effectiveRows(), 0),
                    policy.reliable() ? "yes" : "no"));
            if (!policy.reliable()) {
                remarks.add("The log cannot answer for " + policy.name() + ": " + policy.doubt() + ".");
            }
        }
        Text.table(out, table);
        if (config != null && !remarks.isEmpty()) {
            remarks.add("A longer log helps, and so does a larger policy.random.");
        }
        remarks.addAll(evaluation.warnings());
        if (!remarks.isEmpty()) {
            out.println();
            remarks.forEach(remark -> out.println(Text.printable(remark)));
        }
    }
}
