package dev.nudge.cli.experiment;

import static java.util.Objects.requireNonNullElse;

import dev.nudge.bandit.catalogue.Catalogue;
import dev.nudge.cli.config.UsageException;
import dev.nudge.cli.output.Text;
import dev.nudge.sim.problem.Behaviour;
import dev.nudge.sim.problem.Problem;
import dev.nudge.sim.problem.Problems;
import dev.nudge.sim.problem.Scenario;
import dev.nudge.sim.problem.Setup;
import dev.nudge.sim.problem.TableProblem;
import dev.nudge.tables.CatalogueFile;
import dev.nudge.tables.Columns;
import dev.nudge.tables.Table;
import dev.nudge.tables.TextFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The flags that say which problem to simulate, and how to learn it. */
public final class ProblemFlags {
    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Option(names = "--problem", paramLabel = "P", description = "One of " + Problems.NAMES + " (default: ridge).")
    private @Nullable String problem;

    @Option(names = "--arm-dims", paramLabel = "N", description = "Arm dimensions (default: the problem's own).")
    private @Nullable Integer armDims;

    @Option(names = "--context-dims", paramLabel = "N", description = "Features (default: the problem's own).")
    private @Nullable Integer contextDims;

    @Option(names = "--policy", paramLabel = "uniform|adaptive", description = "How to learn (default: adaptive).")
    private @Nullable String policy;

    @Option(
            names = "--rounds",
            paramLabel = "N",
            description = "Decisions to make (default: the problem's own, or --data's rows).")
    private @Nullable Integer rounds;

    @Option(names = "--psi", paramLabel = "X", description = "The side of uniform's squares (default: the paper's).")
    private @Nullable Double psi;

    @Option(names = "--lipschitz", paramLabel = "L", description = "Linear's slope, and uniform's L (default: 1).")
    private double lipschitz = 1;

    @Option(
            names = "--noise",
            paramLabel = "SD",
            description = "Standard deviation of a reward (default: the problem's own).")
    private @Nullable Double noise;

    @Option(
            names = "--drift",
            paramLabel = "LOW:HIGH",
            description = "The share of a payment that agents add to their reward (default: 0.45:0.55).")
    private String drift = "0.45:0.55";

    @Option(names = "--known-drift", description = "Tell the policy the mean drift.")
    private boolean knownDrift;

    @Option(names = "--max-gap", paramLabel = "X", description = "The largest offer, in reward units.")
    private @Nullable Double maxGap;

    @Option(names = "--seed", paramLabel = "N", description = "Seed of the random numbers (default: 1).")
    private long seed = 1;

    @Option(names = "--data", paramLabel = "F.csv", description = "Learn from the rows of your own table.")
    private @Nullable Path data;

    @Option(
            names = "--context",
            paramLabel = "A,B",
            description = "The table's context columns. One of text is a segment.")
    private List<String> context = new ArrayList<>();

    @Option(names = "--target", paramLabel = "COLUMN", description = "The table's column that holds the best arm.")
    private @Nullable String target;

    @Option(names = "--in-order", description = "Take the table's rows from top to bottom, and not shuffled.")
    private boolean inOrder;

    @Option(names = "--catalogue", paramLabel = "F.csv", description = "Take the problem's arms from a file of items.")
    private @Nullable Path catalogue;

    @Option(names = "--id", paramLabel = "COLUMN", description = "The catalogue's column of ids.")
    private @Nullable String id;

    @Option(names = "--features", paramLabel = "A,B", description = "The catalogue's feature columns.")
    private List<String> features = new ArrayList<>();

    @Option(names = "--skip-incomplete", description = "Leave out the catalogue's rows that lack an id or a feature.")
    private boolean skipIncomplete;

    /** Kept so that a file is read once, however many policies are tried on it. */
    private @Nullable Function<Setup, Scenario> scenarios;

    /** Whether the user chose a problem, a table or a catalogue. */
    public boolean namesProblem() {
        return problem != null || data != null || catalogue != null;
    }

    int rounds() {
        return requireNonNullElse(rounds, 20_000);
    }

    public long seed() {
        return seed;
    }

    public @Nullable String policy() {
        return policy;
    }

    public Behaviour behaviour() {
        String[] bounds = drift.split(":", 2);
        try {
            return new Behaviour(
                    requireNonNullElse(noise, Behaviour.DEFAULT.noise()),
                    Double.parseDouble(bounds[0]),
                    Double.parseDouble(bounds[bounds.length - 1]));
        } catch (NumberFormatException e) {
            throw new UsageException("--drift takes LOW:HIGH, such as 0.45:0.55, but got '" + drift + "'");
        } catch (IllegalArgumentException e) {
            throw new UsageException("--" + e.getMessage());
        }
    }

    public Setup setup() {
        try {
            return new Setup(
                    requireNonNullElse(policy, "adaptive"),
                    psi,
                    lipschitz,
                    behaviour(),
                    knownDrift,
                    maxGap,
                    rounds(),
                    seed);
        } catch (IllegalArgumentException e) {
            throw new UsageException(String.valueOf(e.getMessage()));
        }
    }

    public Scenario scenario() {
        return scenario(setup().policy());
    }

    /** The same problem, learned with another policy. */
    public Scenario scenario(String otherPolicy) {
        try {
            Setup setup = setup().withPolicy(otherPolicy);
            if (scenarios == null) {
                scenarios = data != null ? fromTable(data) : catalogue != null ? fromCatalogue(catalogue) : named();
            }
            return scenarios.apply(setup);
        } catch (IllegalArgumentException e) {
            throw new UsageException(String.valueOf(e.getMessage()));
        }
    }

    /** Stops if one of these flags was given, as it would be ignored. */
    public void refuse(String reason, String... names) {
        for (String name : names) {
            if (command.commandLine().getParseResult().hasMatchedOption(name)) {
                throw new UsageException(name + " " + reason);
            }
        }
    }

    private Function<Setup, Scenario> named() {
        refuse("needs --data", "--context", "--target", "--in-order");
        refuse("needs --catalogue", "--id", "--features", "--skip-incomplete");
        String name = requireNonNullElse(problem, "ridge");
        Problem named = Problems.named(name, contextDims, armDims, lipschitz);
        return setup -> withDefaults(setup, named).scenario(name, named);
    }

    private Function<Setup, Scenario> fromCatalogue(Path file) {
        refuse("needs --data", "--context", "--target", "--in-order");
        if (id == null || features.isEmpty()) {
            throw new UsageException("--catalogue needs its columns, as in --id sku --features price,weight");
        }
        TextFile text = TextFile.open(file);
        List<String> columns = Columns.named(text, features);
        if (armDims != null && armDims != columns.size()) {
            throw new UsageException("--arm-dims differs from the number of --features; leave it out");
        }
        String name = requireNonNullElse(problem, "ridge");
        Catalogue items = CatalogueFile.read(text, id, columns, skipIncomplete, this::warn);
        Problem overItems = Problems.over(items, name, contextDims, lipschitz);
        return setup -> withDefaults(setup, overItems).scenario(name, overItems, items);
    }

    private Function<Setup, Scenario> fromTable(Path file) {
        refuse("does not go with --data, whose rows are the problem", "--problem", "--arm-dims", "--context-dims");
        refuse("does not go with --data", "--catalogue", "--id", "--features", "--skip-incomplete");
        if (target == null) {
            throw new UsageException("--data needs its columns, as in --context hour,temperature --target demand");
        }
        TextFile text = TextFile.open(file);
        Table table = Table.read(
                text,
                Stream.concat(Columns.named(text, context).stream(), Stream.of(target.strip()))
                        .toList());
        if (table.skipped() > 0) {
            warn("skipped " + table.skipped() + (table.skipped() == 1 ? " row" : " rows")
                    + " with an empty or NA cell, and kept " + table.rows());
        }
        table.warnings().forEach(this::warn);
        if (rounds != null && rounds > table.rows()) {
            throw new UsageException("--rounds is more than the " + table.rows() + " usable rows of " + file);
        }
        TableProblem all = new TableProblem(table);
        TableProblem rows = inOrder ? all.inOrder(requireNonNullElse(rounds, table.rows())) : all;
        return setup -> withDefaults(setup, rows).scenario(rows);
    }

    private Setup withDefaults(Setup setup, Problem chosen) {
        return setup.withRounds(requireNonNullElse(rounds, chosen.rounds()))
                .withNoise(requireNonNullElse(noise, chosen.noise()));
    }

    private void warn(String warning) {
        command.commandLine().getErr().println("nudge: " + Text.printable(warning));
    }
}
