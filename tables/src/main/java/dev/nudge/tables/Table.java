package dev.nudge.tables;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Columns of numbers or text from a CSV or TSV file.
 *
 * @param columns in the order of {@code names}; a column of text holds the numbers of its values
 * @param texts the values of each column of text, by its name
 * @param skipped how many rows were left out for an empty or NA cell
 * @param warnings what could be read but looks wrong, each naming its column
 */
public record Table(
        List<String> names, double[][] columns, Map<String, List<String>> texts, int skipped, List<String> warnings) {
    /**
     * The last column must hold numbers. Any other is text if most of its cells are not numbers.
     *
     * @throws IllegalArgumentException naming the file, and the line and column where there is one
     */
    public static Table read(TextFile file, List<String> names) {
        return CsvFile.read(file, names, Set.of(), csv -> {
            Set<Integer> texts = TextColumn.among(csv, names.size() - 1);
            List<NumberReader> readers = names.stream().map(NumberReader::new).toList();
            return NumberReader.settled(readers, csv.separator(), () -> {
                try (Rows rows = csv.rows()) {
                    return read(rows, names, texts, readers);
                }
            });
        });
    }

    public static Table read(Path file, List<String> names) {
        return read(TextFile.open(file), names);
    }

    public int rows() {
        return columns[0].length;
    }

    private static Table read(Rows rows, List<String> names, Set<Integer> textColumns, List<NumberReader> readers) {
        Map<Integer, TextColumn> texts = new HashMap<>();
        textColumns.forEach(i -> texts.put(i, new TextColumn()));
        List<DoubleStream.Builder> cells =
                names.stream().map(name -> DoubleStream.builder()).toList();
        int skipped = 0;
        while (rows.next()) {
            // In a column of text, NA or none may well be a value.
            if (IntStream.range(0, names.size())
                    .anyMatch(i ->
                            texts.containsKey(i) ? rows.cell(i).isEmpty() : NumberReader.isMissing(rows.cell(i)))) {
                skipped++;
                continue;
            }
            for (int i = 0; i < names.size(); i++) {
                TextColumn text = texts.get(i);
                cells.get(i)
                        .add(
                                text != null
                                        ? text.number(rows.cell(i))
                                        : readers.get(i).read(rows.cell(i), rows.line()));
            }
        }
        double[][] columns =
                cells.stream().map(column -> column.build().toArray()).toArray(double[][]::new);
        Map<String, List<String>> values = new TreeMap<>();
        texts.forEach((i, text) -> values.put(names.get(i), text.values()));
        List<String> warnings = IntStream.range(0, names.size())
                .filter(i -> !texts.containsKey(i))
                .boxed()
                .flatMap(i -> MissingValueCode.warnings(names.get(i), columns[i]).stream())
                .toList();
        Table table = new Table(names, columns, values, skipped, warnings);
        if (table.rows() == 0) {
            throw new IllegalArgumentException(
                    skipped == 0
                            ? "there are no rows below the header"
                            : "every row has an empty or NA cell under one of " + String.join(", ", names));
        }
        return table;
    }
}
