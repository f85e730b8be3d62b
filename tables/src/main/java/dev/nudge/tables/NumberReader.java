package dev.nudge.tables;

import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads the numbers of one column, written with a decimal point or a decimal comma. A cell such as 1,234 can be read
 * both ways, so its value is provisional until {@link #settled} has weighed what the other cells showed.
 */
final class NumberReader {
    private static final Set<String> MISSING =
            Set.of("", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "\\n", "none", "-", "?");
    private static final Pattern PLAIN = Pattern.compile("[+-]?(\\d+[.,]?\\d*|[.,]\\d+)([eE][+-]?\\d+)?");
    private static final Pattern GROUPED =
            Pattern.compile("[+-]?[1-9]\\d{0,2}([., '’])(\\d{2,3}\\1){0,9}\\d{3}((?!\\1)[.,]\\d*)?");
    private static final Pattern EITHER = Pattern.compile("[+-]?[1-9]\\d{0,2}[.,]\\d{3}");

    private record Cell(String text, int line, char mark) {}

    private final String name;
    private @Nullable Cell decimal;
    private @Nullable Cell firstAmbiguous;
    private @Nullable Character settledMark;
    private boolean ambiguousPoint;
    private boolean ambiguousComma;

    NumberReader(String name) {
        this.name = name;
    }

    static boolean isMissing(String text) {
        return text.length() <= 4 && MISSING.contains(text.toLowerCase(Locale.ROOT));
    }

    /** In the first pass, the mark in a cell such as 1,234 is taken as a decimal mark. */
    double read(String text, int line) {
        String number = PLAIN.matcher(text).matches() ? text : withoutGroups(text, line);
        char mark = number.indexOf(',') >= 0 ? ',' : '.';
        if (EITHER.matcher(number).matches()) {
            ambiguousPoint |= mark == '.';
            ambiguousComma |= mark == ',';
            if (firstAmbiguous == null || (mark == ',' && firstAmbiguous.mark() != ',')) {
                firstAmbiguous = new Cell(text, line, mark);
            }
            if (settledMark != null && settledMark != mark) {
                number = number.replace(String.valueOf(mark), "");
            }
        } else if (number.indexOf(mark) >= 0) {
            noteDecimalMark(text, line, mark);
        }
        double value = Double.parseDouble(number.replace(',', '.'));
        if (!(Math.abs(value) <= 1e300)) {
            throw error(line, Rows.quote(text) + " is too large");
        }
        // Adding zero turns -0 into 0.
        return value + 0.0;
    }

    /**
     * Fixes each column's decimal mark. One that never showed it follows the others, if they agree.
     *
     * @return whether a provisional value was wrong, so that the rows must be read again
     */
    private static boolean settle(List<NumberReader> columns, char separator) {
        List<Character> marks = columns.stream()
                .filter(column -> column.decimal != null)
                .map(column -> column.decimalMark(null, separator))
                .distinct()
                .toList();
        Character shared = marks.size() == 1 ? marks.get(0) : null;
        boolean misread = false;
        for (NumberReader column : columns) {
            char mark = column.decimalMark(shared, separator);
            misread |= column.settledMark == null && (mark == ',' ? column.ambiguousPoint : column.ambiguousComma);
            column.settledMark = mark;
        }
        return misread;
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
        if (firstAmbiguous != null && firstAmbiguous.mark() != usual) {
            throw error(
                    firstAmbiguous.line(),
                    Rows.quote(firstAmbiguous.text()) + " may have a decimal mark or a thousands separator; write the"
                            + " column without thousands separators, or with a fourth decimal");
        }
        return usual;
    }

    /** Runs a pass over the rows, and runs it again if it turns out to have misread a number. */
    static <T> T settled(List<NumberReader> columns, char separator, Supplier<T> pass) {
        T first = pass.get();
        return settle(columns, separator) ? pass.get() : first;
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
                    noteDecimalMark(text, line, separator.equals(".") ? ',' : '.');
                }
                return number.replace(separator, "");
            }
        }
        throw error(line, Rows.quote(text) + " is not a number; correct it or remove the row");
    }

    private void noteDecimalMark(String text, int line, char mark) {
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
