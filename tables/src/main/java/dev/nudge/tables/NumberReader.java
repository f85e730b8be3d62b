package dev.nudge.tables;

import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads the numbers of one column, bare or {@linkplain FormattedNumber formatted}, with a decimal point or a decimal
 * comma. A cell such as 1,234 can be read
 * both ways, so its value is provisional until {@link #settled} has weighed what the other cells showed.
 */
final class NumberReader {
    private static final Set<String> MISSING =
            Set.of("", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "\\n", "none", "-", "?");
    private static final Pattern PLAIN = Pattern.compile("[+-]?(\\d+[.,]?\\d*|[.,]\\d+)([eE][+-]?\\d+)?");
    private static final Pattern GROUPED =
            Pattern.compile("[+-]?[1-9]\\d{0,2}([., '’])(\\d{2,3}\\1){0,9}\\d{3}((?!\\1)[.,]\\d*)?");
    private static final Pattern EITHER = Pattern.compile("[+-]?[1-9]\\d{0,2}[.,]\\d{3}");

    /** These currencies are written with a decimal point, so $1,234 is no dollar and a bit. */
    private static final Pattern POINT_CURRENCY = Pattern.compile("(?<!\\p{L})[$£¥₹] *[(-]?\\d");

    private record Cell(String text, int line, char mark) {}

    private record Example(String text, int line, FormattedNumber number) {}

    private final String name;
    private @Nullable Cell decimal;
    private @Nullable Cell firstAmbiguous;
    private @Nullable Character settledMark;
    private @Nullable Example unitExample;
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
        FormattedNumber cell =
                PLAIN.matcher(text).matches() ? new FormattedNumber(text, "", false) : FormattedNumber.of(text);
        if (cell == null) {
            throw notANumber(text, line);
        }
        double value = cell.unit().equals(FormattedNumber.TIME)
                ? Double.parseDouble(cell.digits())
                : value(withoutGroups(cell.digits(), text, line), text, line);
        if (value != 0
                && (unitExample == null
                        || !cell.unit().equals(unitExample.number().unit()))) {
            noteUnit(new Example(text, line, cell));
        }
        return cell.unit().equals("%")
                ? BigDecimal.valueOf(value).movePointLeft(2).doubleValue()
                : value;
    }

    /** Grams among kilograms would be off by a thousand. Zero is the same in every unit. */
    private void noteUnit(Example cell) {
        if (unitExample != null && !cell.number().isInTheUnitOf(unitExample.number())) {
            throw error(
                    cell.line(),
                    Rows.quote(cell.text()) + " is not a number in the unit of " + Rows.quote(unitExample.text())
                            + " in line " + unitExample.line() + "; write the whole column in one unit");
        }
        if (unitExample == null
                || (unitExample.number().unit().isEmpty() && cell.number().isMoney())) {
            unitExample = cell;
        }
    }

    private double value(String digits, String text, int line) {
        String number = digits;
        char mark = number.indexOf(',') >= 0 ? ',' : '.';
        if (number.length() - number.indexOf(mark) == ".000".length()
                && EITHER.matcher(number).matches()) {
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
        if (firstAmbiguous != null
                && firstAmbiguous.mark() != usual
                && !(usual == '.'
                        && POINT_CURRENCY.matcher(firstAmbiguous.text()).find())) {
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

    private String withoutGroups(String digits, String text, int line) {
        if (PLAIN.matcher(digits).matches()) {
            return digits;
        }
        var grouped = GROUPED.matcher(digits);
        if (!grouped.matches()) {
            throw notANumber(text, line);
        }
        String separator = grouped.group(1);
        if (separator.equals(".") || separator.equals(",")) {
            noteDecimalMark(text, line, separator.equals(".") ? ',' : '.');
        }
        return digits.replace(separator, "");
    }

    private IllegalArgumentException notANumber(String text, int line) {
        return error(line, Rows.quote(text) + " is not a number; correct it or remove the row");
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

    private IllegalArgumentException error(int line, String problem) {
        return new IllegalArgumentException(fault(line, problem));
    }

    String fault(int line, String problem) {
        return "line " + line + ", column '" + name + "': " + problem;
    }
}
