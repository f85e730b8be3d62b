package dev.nudge.tables;

import java.text.Normalizer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Numbers the values of a column of text in the order in which they first appear. */
final class TextColumn {
    /** One number, perhaps with a sign, a currency or a short unit. A range such as 20 - 29 is text. */
    private static final Pattern NUMBER_LIKE =
            Pattern.compile("[^\\p{L}\\d]*\\d[\\d.,:'’\\s\\p{Z}]*([eE][+-]?\\d+)?\\D{0,4}");

    private final Map<String, Integer> numbers = new LinkedHashMap<>();

    /** Whether a cell was meant as a number, even if it cannot be read as one. */
    private static boolean isNumberLike(String cell) {
        return cell.length() <= 64 && (NUMBER_LIKE.matcher(cell).matches() || FormattedNumber.of(cell) != null);
    }

    /** Which of the first so many columns hold more text than numbers. */
    static Set<Integer> among(CsvFile csv, int columns) {
        int[] textLead = new int[columns];
        try (Rows rows = csv.rows()) {
            while (columns > 0 && rows.next()) {
                for (int i = 0; i < columns; i++) {
                    String cell = rows.cell(i);
                    textLead[i] += NumberReader.isMissing(cell) ? 0 : isNumberLike(cell) ? -1 : 1;
                }
            }
        }
        return IntStream.range(0, columns).filter(i -> textLead[i] > 0).boxed().collect(Collectors.toSet());
    }

    int number(String cell) {
        String value = Normalizer.normalize(cell, Normalizer.Form.NFC);
        numbers.putIfAbsent(value, numbers.size());
        return numbers.getOrDefault(value, 0);
    }

    List<String> values() {
        return List.copyOf(numbers.keySet());
    }
}
