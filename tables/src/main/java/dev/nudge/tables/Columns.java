package dev.nudge.tables;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/**
 * What a command must know of a file's columns before it can ask for them. Every method throws {@link
 * IllegalArgumentException} naming the file, if it cannot be read.
 */
public final class Columns {
    private static final int MAX_COMMAS_IN_A_NAME = 4;
    private static final int MAX_LABELS = 50;

    private Columns() {}

    /**
     * The names in lists such as {@code age,Weight, kg}. A comma separates two names, unless the file has a column
     * whose name holds it and lacks one for a part. Quotes around a name always keep it whole.
     */
    public static List<String> named(TextFile file, List<String> lists) {
        List<String> names = new ArrayList<>();
        for (String list : lists) {
            List<String> parts = List.of(list.split(",(?=[^\"]*(?:\"[^\"]*\"[^\"]*){0,64}$)", -1));
            names.addAll(parts.size() == 1 ? parts : rejoined(parts, header(file, has -> partsFound(parts, has))::has));
        }
        names.replaceAll(name -> name.strip().replaceFirst("(?s)^\"(.*)\"$", "$1"));
        if (names.contains("")) {
            throw new IllegalArgumentException("a column name is empty; separate names with one comma");
        }
        return names;
    }

    /** @param others names that help to find the header */
    public static boolean has(TextFile file, String name, List<String> others) {
        return header(
                        file,
                        has -> Stream.concat(others.stream(), Stream.of(name))
                                .filter(has)
                                .count())
                .has(name);
    }

    /** Those of the columns that hold more text than numbers. */
    public static List<String> ofText(TextFile file, List<String> names, List<String> others) {
        List<String> wanted = Stream.concat(names.stream(), others.stream()).toList();
        return CsvFile.read(
                file,
                wanted,
                Set.of(),
                csv -> TextColumn.among(csv, names.size()).stream()
                        .sorted()
                        .map(names::get)
                        .toList());
    }

    /** Whether a column holds names of options: mostly text, or a few values that are not all numbers, as none, 5, 10. */
    public static boolean holdsLabels(TextFile file, String name, List<String> others) {
        List<String> wanted = Stream.concat(Stream.of(name), others.stream()).toList();
        return CsvFile.read(file, wanted, Set.of(), csv -> {
            Set<String> values = new HashSet<>();
            try (Rows rows = csv.rows()) {
                while (values.size() <= MAX_LABELS && rows.next()) {
                    if (!NumberReader.isMissing(rows.cell(0)) || rows.cell(0).equalsIgnoreCase("none")) {
                        values.add(rows.cell(0));
                    }
                }
            }
            return values.size() > MAX_LABELS ? !TextColumn.among(csv, 1).isEmpty() : !areNumbers(values);
        });
    }

    /** A value that was typed as it would stand in a cell, such as 15% or 18:30. NaN if it is no number. */
    public static double number(String text) {
        return areNumbers(Set.of(text.strip())) ? new NumberReader("").read(text.strip(), 1) : Double.NaN;
    }

    private static boolean areNumbers(Set<String> values) {
        NumberReader reader = new NumberReader("");
        try {
            values.forEach(value -> reader.read(value, 1));
            return true;
        } catch (IllegalArgumentException e) {
            return false;
        }
    }

    /** Takes the longest name that fits, from left to right. */
    private static List<String> rejoined(List<String> parts, Predicate<String> has) {
        List<String> names = new ArrayList<>();
        int from = 0;
        while (from < parts.size()) {
            int to = Math.min(parts.size(), from + 1 + MAX_COMMAS_IN_A_NAME);
            while (to > from + 1 && !isOneName(parts.subList(from, to), has)) {
                to--;
            }
            names.add(String.join(",", parts.subList(from, to)));
            from = to;
        }
        return names;
    }

    private static boolean isOneName(List<String> parts, Predicate<String> has) {
        return has.test(String.join(",", parts)) && !parts.stream().allMatch(has);
    }

    private static long partsFound(List<String> parts, Predicate<String> has) {
        return rejoined(parts, has).stream()
                .filter(has)
                .mapToLong(name -> name.split(",", -1).length)
                .sum();
    }

    private static Header header(TextFile file, ToLongFunction<Predicate<String>> score) {
        try {
            return Header.find(file, score);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(file + ": " + e.getMessage(), e);
        }
    }
}
