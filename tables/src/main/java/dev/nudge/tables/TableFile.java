package dev.nudge.tables;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * A CSV or TSV file that is checked as a whole and then read row by row, in memory that does not grow with it. Rows
 * that are appended after the check are left for the next run.
 */
public final class TableFile {
    private final TextFile file;
    private final CsvFile csv;
    private final List<String> numberColumns;
    private final List<String> textColumns;
    private final List<NumberReader> readers;
    private final Survey survey;

    private record Survey(long rows, List<String> warnings) {}

    private TableFile(TextFile file, CsvFile csv, List<String> numberColumns, List<String> textColumns) {
        this.file = file;
        this.csv = csv;
        this.numberColumns = List.copyOf(numberColumns);
        this.textColumns = List.copyOf(textColumns);
        readers = numberColumns.stream().map(NumberReader::new).toList();
        survey = NumberReader.settled(readers, csv.separator(), this::survey);
        if (survey.rows() == 0) {
            throw new IllegalArgumentException("there are no rows below the header");
        }
    }

    /**
     * Reads the file through once, so that {@link #forEach} meets no bad row.
     *
     * @param mayBeAbsent those of the columns that the file need not have
     * @throws IllegalArgumentException naming the file, and the line and column where there is one
     */
    public static TableFile open(
            TextFile file, List<String> numberColumns, List<String> textColumns, Set<String> mayBeAbsent) {
        List<String> wanted =
                Stream.concat(numberColumns.stream(), textColumns.stream()).toList();
        return CsvFile.read(file, wanted, mayBeAbsent, csv -> new TableFile(file, csv, numberColumns, textColumns));
    }

    public static TableFile open(
            Path file, List<String> numberColumns, List<String> textColumns, Set<String> mayBeAbsent) {
        return open(TextFile.open(file), numberColumns, textColumns, mayBeAbsent);
    }

    /** The number of rows below the header, without blank ones. */
    public long rows() {
        return survey.rows();
    }

    /** What could be read but looks wrong, each naming its column. */
    public List<String> warnings() {
        return survey.warnings();
    }

    /** Hands out the rows in the file's order. It can be called again. */
    public void forEach(Consumer<Row> action) {
        try (Rows rows = csv.rows()) {
            for (long i = 0; i < survey.rows(); i++) {
                action.accept(next(rows));
            }
        }
    }

    private Row next(Rows rows) {
        try {
            if (rows.next()) {
                return row(rows);
            }
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(file + " changed while it was read: " + e.getMessage(), e);
        }
        throw new IllegalArgumentException(file + " became shorter while it was read");
    }

    private Survey survey() {
        List<MissingValueCode> codes =
                numberColumns.stream().map(MissingValueCode::new).toList();
        long count = 0;
        try (Rows rows = csv.rows()) {
            for (; rows.next(); count++) {
                double[] numbers = row(rows).numbers;
                for (int i = 0; i < numbers.length; i++) {
                    if (!Double.isNaN(numbers[i])) {
                        codes.get(i).add(numbers[i]);
                    }
                }
            }
        }
        return new Survey(
                count, codes.stream().flatMap(code -> code.warnings().stream()).toList());
    }

    private Row row(Rows rows) {
        double[] numbers = new double[readers.size()];
        Arrays.setAll(
                numbers,
                i -> NumberReader.isMissing(rows.cell(i))
                        ? Double.NaN
                        : readers.get(i).read(rows.cell(i), rows.line()));
        String[] texts = new String[textColumns.size()];
        Arrays.setAll(texts, i -> rows.cell(numbers.length + i));
        return new Row(rows.line(), numbers, texts);
    }

    /** One row. It stays valid after the next has been read. */
    public final class Row {
        private final int line;
        private final double[] numbers;
        private final String[] texts;

        private Row(int line, double[] numbers, String[] texts) {
            this.line = line;
            this.numbers = numbers;
            this.texts = texts;
        }

        /** The line of the file on which the row starts, counted from 1. */
        public int line() {
            return line;
        }

        /** NaN if the cell is empty or NA, or the file has no such column. */
        public double number(String column) {
            return numbers[place(numberColumns, column)];
        }

        /** The cell without surrounding spaces; empty if the file has no such column. */
        public String text(String column) {
            return texts[place(textColumns, column)];
        }

        private static int place(List<String> columns, String column) {
            int place = columns.indexOf(column);
            if (place < 0) {
                throw new IllegalStateException("'" + column + "' is not among the opened columns " + columns);
            }
            return place;
        }
    }
}
