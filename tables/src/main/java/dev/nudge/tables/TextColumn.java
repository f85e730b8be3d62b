package dev.nudge.tables;

import java.text.Normalizer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Numbers the values of a column of text in the order in which they first appear. */
final class TextColumn {
    /** One number, perhaps with a sign, a currency or a short unit. A range such as 20 - 29 is text. */
    private static final Pattern NUMBER_LIKE =
            Pattern.compile("[^\\p{L}\\d]*\\d[\\d.,:'’\\s\\p{Z}]*([eE][+-]?\\d+)?\\D{0,4}");

    private final Map<String, Integer> numbers = new LinkedHashMap<>();

    /** Whether a cell was meant as a number, even if it cannot be read as one. */
    static boolean isNumberLike(String cell) {
        return cell.length() <= 64 && NUMBER_LIKE.matcher(cell).matches();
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
