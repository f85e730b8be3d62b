package dev.nudge.tables;

import java.text.Normalizer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Gathers a column of numbers, written with a decimal point or a decimal comma. A cell such as 1,234 can be read both
 * ways, so it waits until other cells have shown which mark is the decimal one.
 */
final class NumberColumn {
    private static final Set<String> MISSING =
            Set.of("", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "\\n", "none", "-", "?");
    private static final Pattern PLAIN = Pattern.compile("[+-]?(\\d+[.,]?\\d*|[.,]\\d+)([eE][+-]?\\d+)?");
    private static final Pattern GROUPED =
            Pattern.compile("[+-]?[1-9]\\d{0,2}([., '’])(\\d{2,3}\\1){0,9}\\d{3}((?!\\1)[.,]\\d*)?");
    private static final Pattern EITHER = Pattern.compile("[+-]?[1-9]\\d{0,2}[.,]\\d{3}");

    private record Cell(String text, int line, char mark) {}

    private final String name;
    private final BitSet[] waiting = {new BitSet(), new BitSet()};
    private double[] values = new double[64];
    private int size;
    private @Nullable Cell decimal;
    private @Nullable Cell firstWaiting;

    NumberColumn(String name) {
        this.name = name;
    }

    static boolean isMissing(String text) {
        return text.length() <= 4 && MISSING.contains(text.toLowerCase(Locale.ROOT));
    }

    void add(String text, int line) {
        String number = PLAIN.matcher(text).matches() ? text : withoutGroups(text, line);
        char mark = number.indexOf(',') >= 0 ? ',' : '.';
        if (EITHER.matcher(number).matches()) {
            waiting[mark == ',' ? 1 : 0].set(size);
            if (firstWaiting == null || (mark == ',' && firstWaiting.mark() != ',')) {
                firstWaiting = new Cell(text, line, mark);
            }
        } else if (number.indexOf(mark) >= 0) {
            settle(text, line, mark);
        }
        double value = Double.parseDouble(number.replace(',', '.'));
        if (!(Math.abs(value) <= 1e300)) {
            throw error(line, Rows.quote(text) + " is too large");
        }
        if (size == values.length) {
            values = Arrays.copyOf(values, size + size / 2);
        }
        // Adding zero turns -0 into 0.
        values[size++] = value + 0.0;
    }

    /** The values of each column. One that never shows its decimal mark follows the others, if they agree. */
    static double[][] values(List<NumberColumn> columns, char separator) {
        List<Character> marks = columns.stream()
                .filter(column -> column.decimal != null)
                .map(column -> column.decimalMark(null, separator))
                .distinct()
                .toList();
        Character shared = marks.size() == 1 ? marks.get(0) : null;
        return columns.stream()
                .map(column -> column.values(column.decimalMark(shared, separator)))
                .toArray(double[][]::new);
    }

    private double[] values(char decimalMark) {
        waiting[decimalMark == ',' ? 0 : 1].stream().forEach(row -> values[row] = Math.rint(values[row] * 1000));
        values = Arrays.copyOf(values, size);
        return values;
    }

    private char decimalMark(@Nullable Character ofOtherColumns, char separator) {
        if (decimal != null) {
            return decimal.mark();
        }
        if (ofOtherColumns != null) {
            return ofOtherColumns;
        }
        // Spreadsheets separate with semicolons just where the comma is the decimal mark.
        char usual = separator == ';' ? ',' : '.';
        if (firstWaiting != null && firstWaiting.mark() != usual) {
            throw error(
                    firstWaiting.line(),
                    Rows.quote(firstWaiting.text()) + " may have a decimal mark or a thousands separator; write the"
                            + " column without thousands separators, or with a fourth decimal");
        }
        return usual;
    }

    private String withoutGroups(String text, int line) {
        String number = Normalizer.normalize(text, Normalizer.Form.NFKC)
                .replace('−', '-')
                .strip();
        // Normalizing would also make 10² read 102.
        if (text.chars().noneMatch(c -> Character.getType(c) == Character.OTHER_NUMBER)) {
            if (PLAIN.matcher(number).matches()) {
                return number;
            }
            var grouped = GROUPED.matcher(number);
            if (grouped.matches()) {
                String separator = grouped.group(1);
                if (separator.equals(".") || separator.equals(",")) {
                    settle(text, line, separator.equals(".") ? ',' : '.');
                }
                return number.replace(separator, "");
            }
        }
        throw error(line, Rows.quote(text) + " is not a number; correct it or remove the row");
    }

    private void settle(String text, int line, char mark) {
        if (decimal == null) {
            decimal = new Cell(text, line, mark);
        } else if (decimal.mark() != mark) {
            throw error(
                    line,
                    Rows.quote(text) + " has another decimal mark than " + Rows.quote(decimal.text()) + " in line "
                            + decimal.line() + "; use one throughout");
        }
    }

    IllegalArgumentException error(int line, String problem) {
        return new IllegalArgumentException("line " + line + ", column '" + name + "': " + problem);
    }
}
