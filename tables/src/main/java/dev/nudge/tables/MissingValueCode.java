package dev.nudge.tables;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.regex.Pattern;

/**
 * Watches a column for a code such as -200 or 9999 that stands for "not measured". Read as a number, it would stretch
 * the column's scale until the real values all look alike.
 */
final class MissingValueCode {
    /** With fewer values than this, a column is a set of categories, and any gap between them is natural. */
    private static final int VALUES_KEPT = 6;

    private static final Pattern NINES = Pattern.compile("-?9{3,}");

    private final String column;
    private final NavigableMap<Double, Long> lowest = new TreeMap<>();
    private final NavigableMap<Double, Long> highest = new TreeMap<>(Comparator.reverseOrder());

    MissingValueCode(String column) {
        this.column = column;
    }

    static List<String> warnings(String column, double[] values) {
        MissingValueCode code = new MissingValueCode(column);
        Arrays.stream(values).forEach(code::add);
        return code.warnings();
    }

    void add(double value) {
        keep(lowest, value);
        keep(highest, value);
    }

    List<String> warnings() {
        if (lowest.size() < VALUES_KEPT) {
            return List.of();
        }
        // A column may have a code at each end, so the real values are measured without either extreme.
        double low = second(lowest);
        double high = second(highest);
        List<String> warnings = new ArrayList<>();
        for (NavigableMap<Double, Long> end : List.of(lowest, highest)) {
            double value = end.firstKey();
            long rows = end.firstEntry().getValue();
            double gap = Math.abs(second(end) - value);
            boolean apart = gap > high - low || (value <= -9 && low >= 0 && gap > (high - low) / 10);
            String text = BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
            boolean nines = NINES.matcher(text.replace(".", "")).matches();
            // Zero is left alone: it is what an abandoned basket is worth.
            if (apart && value != 0 && (nines || (rows > 1 && value == Math.rint(value)))) {
                warnings.add(String.format(
                        Locale.ROOT,
                        "column '%s' has %s in %,d %s, far from its other values; if that stands for a missing value, leave those cells empty",
                        column,
                        text,
                        rows,
                        rows == 1 ? "row" : "rows"));
            }
        }
        return warnings;
    }

    private static void keep(NavigableMap<Double, Long> end, double value) {
        end.merge(value, 1L, Long::sum);
        if (end.size() > VALUES_KEPT) {
            end.pollLastEntry();
        }
    }

    private static double second(NavigableMap<Double, Long> end) {
        return end.higherKey(end.firstKey());
    }
}
