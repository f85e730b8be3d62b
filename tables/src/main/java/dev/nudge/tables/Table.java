package dev.nudge.tables;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Columns of numbers from a CSV or TSV file.
 *
 * @param columns in the order of {@code names}
 * @param skipped how many rows were left out for an empty or NA cell
 */
public record Table(List<String> names, double[][] columns, int skipped) {
    /** @throws IllegalArgumentException naming the file, and the line and column where there is one */
    public static Table read(Path file, List<String> names) {
        TextFile text = TextFile.open(file);
        try {
            return read(new Rows(text, names), names);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(file + ": " + e.getMessage(), e);
        }
    }

    public int rows() {
        return columns[0].length;
    }

    private static Table read(Rows rows, List<String> names) {
        List<NumberColumn> columns = names.stream().map(NumberColumn::new).toList();
        int skipped = 0;
        while (rows.next()) {
            if (IntStream.range(0, names.size()).anyMatch(i -> NumberColumn.isMissing(rows.cell(i)))) {
                skipped++;
                continue;
            }
            for (int i = 0; i < names.size(); i++) {
                columns.get(i).add(rows.cell(i), rows.line());
            }
        }
        Table table = new Table(names, NumberColumn.values(columns, rows.separator()), skipped);
        if (table.rows() == 0) {
            throw new IllegalArgumentException(
                    skipped == 0
                            ? "there are no rows below the header"
                            : "every row has an empty or NA cell under one of " + String.join(", ", names));
        }
        return table;
    }
}
