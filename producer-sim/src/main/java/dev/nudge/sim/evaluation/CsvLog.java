package dev.nudge.sim.evaluation;

import static java.util.Objects.requireNonNull;

import dev.nudge.bandit.Arm;
import dev.nudge.bandit.Axis;
import dev.nudge.bandit.Box;
import dev.nudge.bandit.Items;
import dev.nudge.tables.Columns;
import dev.nudge.tables.TableFile;
import dev.nudge.tables.TextFile;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Reads a log from a CSV or TSV file. */
public final class CsvLog {
    /** Numbers with fractions can still be a short list of options, such as three prices. */
    private static final int MAX_LISTED_VALUES = 50;

    /** A smaller propensity would make the square of a weight overflow. */
    private static final double MIN_PROPENSITY = 1e-30;

    private static final double MAX_REWARD = 1e14;

    /**
     * The columns of a log.
     *
     * @param context lists of names, separated by commas
     * @param propensity a column, or else one chance for all rows, such as 0.25 or 1/3
     * @param agent null if every row is of another agent
     */
    public record Layout(
            List<String> context,
            String arm,
            String reward,
            @Nullable String propensity,
            @Nullable String agent) {}

    private final TextFile file;
    private final Layout layout;
    private final String propensity;
    private final double commonPropensity;
    private final boolean armsAreText;
    private final List<String> features;
    private final List<String> segments;

    private final RowSample sample = new RowSample();
    private final Map<String, Long> agents = new HashMap<>();
    private final Map<String, Arm> items = new HashMap<>();
    private final List<String> warnings = new ArrayList<>();
    private long withoutArm;

    private CsvLog(TextFile file, Layout layout, String propensity) {
        this.file = file;
        this.layout = layout;
        this.propensity = propensity;
        List<String> context = Columns.named(file, layout.context());
        List<String> known = List.of(layout.arm(), layout.reward());
        boolean isColumn = Columns.has(file, propensity, known);
        commonPropensity = isColumn ? Double.NaN : fraction(propensity);
        if (!isColumn && Double.isNaN(commonPropensity)) {
            throw Log.noPropensities(file + " has no column '" + propensity
                    + "'. Name the column that holds them, or give one chance for all rows, such as 1/3.");
        }
        armsAreText = Columns.holdsLabels(file, layout.arm(), List.of(layout.reward()));
        segments = Columns.ofText(file, context, known).stream().sorted().toList();
        features = context.stream().filter(name -> !segments.contains(name)).toList();
    }

    /** @throws IllegalArgumentException naming the file, and the line and column where there is one */
    public static Log read(Path file, Layout layout) {
        if (layout.propensity() == null) {
            throw Log.noPropensities(
                    "Name their column with --propensity. If all arms were equally likely, give that chance, such as 1/3.");
        }
        return new CsvLog(TextFile.open(file), layout, layout.propensity()).log();
    }

    private Log log() {
        List<String> numbers = new ArrayList<>(features);
        List<String> texts = new ArrayList<>(segments);
        (armsAreText ? texts : numbers).add(layout.arm());
        numbers.add(layout.reward());
        if (Double.isNaN(commonPropensity)) {
            numbers.add(propensity);
        }
        if (layout.agent() != null) {
            texts.add(layout.agent());
        }
        TableFile table = TableFile.open(file, numbers, texts, Set.of());
        table.warnings().forEach(warning -> warnings.add("The " + warning + "."));
        table.forEach(this::add);
        List<LoggedDecision> rows = sample.rows(warnings);
        if (withoutArm > 0) {
            warnings.add("Left out for having no arm: " + Log.rows(withoutArm) + ".");
        }
        if (rows.stream().noneMatch(LoggedDecision::hasPropensity)) {
            throw rows.isEmpty()
                    ? new IllegalArgumentException(file + ": the column '" + layout.arm() + "' is empty")
                    : Log.noPropensities("The column '" + propensity + "' of " + file + " is empty.");
        }
        return armsAreText || areOptions(rows) ? discrete(rows) : continuous(rows);
    }

    private void add(TableFile.Row row) {
        if (armsAreText ? row.text(layout.arm()).isEmpty() : Double.isNaN(row.number(layout.arm()))) {
            withoutArm++;
            return;
        }
        double chance = Double.isNaN(commonPropensity) ? row.number(propensity) : commonPropensity;
        if (chance < MIN_PROPENSITY) {
            throw badPropensity(
                    row.line(), chance, "an arm that was chosen had a chance above zero; write more decimals");
        }
        if (Math.abs(row.number(layout.reward())) > MAX_REWARD) {
            throw new IllegalArgumentException(file + ": line " + row.line() + ", column '" + layout.reward()
                    + "': a reward must lie within ±1e14");
        }
        if (armsAreText && row.text(layout.arm()).length() > Items.MAX_NAME_LENGTH) {
            throw new IllegalArgumentException(file + ": line " + row.line() + ", column '" + layout.arm()
                    + "': an arm's name has at most " + Items.MAX_NAME_LENGTH + " characters");
        }
        String agent = layout.agent() == null ? "" : row.text(layout.agent());
        sample.add(new LoggedDecision(
                features.stream().mapToDouble(row::number).toArray(),
                sample.shared(
                        segments.stream().map(name -> composed(row.text(name))).toList()),
                armsAreText
                        ? item(composed(row.text(layout.arm())))
                        : new Arm(new double[] {row.number(layout.arm())}, null),
                row.number(layout.reward()),
                chance,
                agent.isEmpty() ? row.line() : agents.computeIfAbsent(agent, absent -> (long) row.line()),
                row.line()));
    }

    /** The mean of 1/propensity is the number of arms if propensities are probabilities, and 1 if they are densities. */
    private static boolean areOptions(List<LoggedDecision> rows) {
        long values = rows.stream()
                .map(CsvLog::value)
                .distinct()
                .limit(MAX_LISTED_VALUES + 1)
                .count();
        return rows.stream().allMatch(row -> value(row) == Math.rint(value(row)))
                || values == 1
                || (values <= MAX_LISTED_VALUES
                        && rows.stream().noneMatch(row -> row.propensity() > 1)
                        && meanInverse(rows) > values / 2.0);
    }

    private Log discrete(List<LoggedDecision> numbered) {
        List<LoggedDecision> rows = armsAreText
                ? numbered
                : numbered.stream()
                        .map(row -> row.with(item(plain(value(row))), row.propensity()))
                        .toList();
        Map<String, Long> plays = new TreeMap<>();
        for (LoggedDecision row : rows) {
            if (row.propensity() > 1 + 1e-9) {
                throw badPropensity(
                        row.time(),
                        row.propensity(),
                        "the arms are discrete, so it is a probability; write 25% or 0.25, and not 25");
            }
            if (row.hasPropensity()) {
                plays.merge(requireNonNull(row.arm().item()), 1L, Long::sum);
            }
        }
        if (plays.size() > Items.MAX_ITEMS) {
            warnings.add(String.format(
                    Locale.ROOT,
                    "Of %,d arms, the learned policy chooses among the %,d most frequent.",
                    plays.size(),
                    Items.MAX_ITEMS));
        }
        Items frequent = new Items(plays.entrySet().stream()
                .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
                .limit(Items.MAX_ITEMS)
                .map(Map.Entry::getKey)
                .sorted()
                .toList());
        return new Log(
                ObservedContexts.of(features, segments, rows),
                new LoggedArms.Discrete(frequent, plays.size()),
                value -> itemNamed(value, plays.keySet()),
                rows,
                warnings);
    }

    private Log continuous(List<LoggedDecision> logged) {
        DoubleSummaryStatistics values =
                logged.stream().mapToDouble(CsvLog::value).summaryStatistics();
        Box box = new Box(List.of(new Axis(layout.arm(), values.getMin(), values.getMax())));
        double range = values.getMax() - values.getMin();
        // The mean of 1/density is the length of the range in the density's own units.
        double length = meanInverse(logged);
        boolean inOwnUnits = Math.abs(Math.log(length / range)) < Math.min(0.2, Math.abs(Math.log(length)) - 0.05);
        if (inOwnUnits) {
            warnings.add("The propensities are read as densities in the units of '" + layout.arm()
                    + "', which is what they add up to.");
        }
        List<LoggedDecision> rows = inOwnUnits
                ? logged.stream()
                        .map(row -> row.with(row.arm(), row.propensity() * range))
                        .toList()
                : logged;
        return new Log(
                ObservedContexts.of(features, segments, rows),
                new LoggedArms.Continuous(box),
                value -> pointNamed(value, values),
                rows,
                warnings);
    }

    /** A name in another case is found too. One that the log lacks is an arm that it never chose. */
    private Arm itemNamed(String value, Set<String> played) {
        String name = armsAreText ? composed(value.strip()) : plain(number(value));
        return item(
                played.contains(name)
                        ? name
                        : played.stream()
                                .filter(name::equalsIgnoreCase)
                                .findFirst()
                                .orElse(name));
    }

    /** The rows nearest to the ends of a range stop a little short of them, so those ends are still taken. */
    private static Arm pointNamed(String value, DoubleSummaryStatistics logged) {
        double number = number(value);
        double slack = (logged.getMax() - logged.getMin()) * Math.max(0.01, 5.0 / logged.getCount());
        if (number < logged.getMin() - slack || number > logged.getMax() + slack) {
            throw new IllegalArgumentException("the log cannot answer for it, as its arms lie between "
                    + plain(logged.getMin()) + " and " + plain(logged.getMax()));
        }
        return new Arm(new double[] {number}, null);
    }

    private Arm item(String name) {
        return items.computeIfAbsent(name, absent -> new Arm(new double[0], name));
    }

    private IllegalArgumentException badPropensity(long line, double chance, String why) {
        String where =
                Double.isNaN(commonPropensity) ? file + ": line " + line + ", column '" + propensity + "': " : "";
        return new IllegalArgumentException(where + "a propensity of " + plain(chance) + " cannot be right: " + why);
    }

    private static double meanInverse(List<LoggedDecision> rows) {
        return rows.stream()
                .mapToDouble(row -> row.hasPropensity() ? 1 / row.propensity() : 0)
                .average()
                .orElseThrow();
    }

    private static double number(String value) {
        double number = Columns.number(value);
        if (Double.isNaN(number)) {
            throw new IllegalArgumentException("the arms of this log are numbers");
        }
        return number;
    }

    /** NaN if it is neither a number nor a quotient of two. */
    private static double fraction(String text) {
        String[] parts = text.split("/", 2);
        double value = Columns.number(parts[0]) / (parts.length == 1 ? 1 : Columns.number(parts[1]));
        return Double.isFinite(value) ? value : Double.NaN;
    }

    private static double value(LoggedDecision row) {
        return row.arm().values()[0];
    }

    private static String plain(double value) {
        return BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
    }

    private static String composed(String text) {
        return Normalizer.normalize(text, Normalizer.Form.NFC);
    }
}
