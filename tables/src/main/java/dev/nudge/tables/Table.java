package dev.nudge.tables;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Columns of numbers or text from a CSV or TSV file.
 *
 * @param columns in the order of {@code names}; a column of text holds the numbers of its values
 * @param texts the values of each column of text, by its name
 * @param skipped how many rows were left out for an empty or NA cell
 */
public record Table(List<String> names, double[][] columns, Map<String, List<String>> texts, int skipped) {
    /**
     * The last column must hold numbers. Any other is text if most of its cells are not numbers.
     *
     * @throws IllegalArgumentException naming the file, and the line and column where there is one
     */
    public static Table read(Path file, List<String> names) {
        TextFile text = TextFile.open(file);
        try {
            Map<Integer, TextColumn> texts = textColumns(new Rows(text, names), names.size() - 1);
            return read(new Rows(text, names), names, texts);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(file + ": " + e.getMessage(), e);
        }
    }

    public int rows() {
        return columns[0].length;
    }

    private static Map<Integer, TextColumn> textColumns(Rows rows, int candidates) {
        int[] textLead = new int[candidates];
        while (candidates > 0 && rows.next()) {
            for (int i = 0; i < candidates; i++) {
                String cell = rows.cell(i);
                textLead[i] += NumberColumn.isMissing(cell) ? 0 : TextColumn.isNumberLike(cell) ? -1 : 1;
            }
        }
        Map<Integer, TextColumn> texts = new HashMap<>();
        IntStream.range(0, candidates).filter(i -> textLead[i] > 0).forEach(i -> texts.put(i, new TextColumn()));
        return texts;
    }

    private static Table read(Rows rows, List<String> names, Map<Integer, TextColumn> texts) {
        List<NumberColumn> numbers = names.stream().map(NumberColumn::new).toList();
        int skipped = 0;
        while (rows.next()) {
            // In a column of text, NA or none may well be a value.
            if (IntStream.range(0, names.size())
                    .anyMatch(i ->
                            texts.containsKey(i) ? rows.cell(i).isEmpty() : NumberColumn.isMissing(rows.cell(i)))) {
                skipped++;
                continue;
            }
            for (int i = 0; i < names.size(); i++) {
                TextColumn text = texts.get(i);
                if (text != null) {
                    text.add(rows.cell(i));
                } else {
                    numbers.get(i).add(rows.cell(i), rows.line());
                }
            }
        }
        double[][] columns = NumberColumn.values(numbers, rows.separator());
        Map<String, List<String>> values = new TreeMap<>();
        texts.forEach((i, text) -> {
            columns[i] = text.rows();
            values.put(names.get(i), text.values());
        });
        Table table = new Table(names, columns, values, skipped);
        if (table.rows() == 0) {
            throw new IllegalArgumentException(
                    skipped == 0
                            ? "there are no rows below the header"
                            : "every row has an empty or NA cell under one of " + String.join(", ", names));
        }
        return table;
    }
}
