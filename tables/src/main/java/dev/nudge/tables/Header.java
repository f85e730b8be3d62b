package dev.nudge.tables;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;

/**
 * The line that names a table's columns. Looking for the wanted names also settles the separator and the code page,
 * and passes over any title.
 *
 * @param linesAbove how many lines come before it
 */
record Header(Charset charset, char separator, int linesAbove, List<String> names) {
    private static final int LINES_SEARCHED = 100;
    /** A lone column takes the first of these, which leaves a decimal comma whole. */
    private static final List<Character> SEPARATORS = List.of('\t', ',', ';', '|');

    /** The first line with the most of the wanted names, and among those with the most columns. */
    static Header find(TextFile text, List<String> wanted) {
        return find(text, has -> wanted.stream().filter(has).count());
    }

    /** @param score how well a line fits, given whether it has a name */
    static Header find(TextFile text, ToLongFunction<Predicate<String>> score) {
        Map<String, String> plainNames = new HashMap<>();
        UnaryOperator<String> plain = name -> plainNames.computeIfAbsent(name, Header::plain);
        ToLongFunction<Header> fit = header -> {
            Set<String> present = header.names.stream().map(plain).collect(Collectors.toSet());
            return score.applyAsLong(name -> present.contains(plain.apply(name)));
        };
        List<Header> candidates = new ArrayList<>();
        for (Charset charset : text.charsets()) {
            List<String> lines = text.firstLines(charset, LINES_SEARCHED);
            for (int line = 0; line < lines.size(); line++) {
                // A quoted name may go on in the next lines.
                String from = String.join("\n", lines.subList(line, Math.min(line + 10, lines.size()))) + "\n";
                for (char separator : SEPARATORS) {
                    candidates.add(new Header(charset, separator, line, firstRow(from, separator)));
                }
            }
        }
        return candidates.stream()
                .filter(header -> header.width() > 0)
                .max(Comparator.comparingLong(fit).thenComparingInt(Header::width))
                .orElseThrow(() -> new IllegalArgumentException("it is empty"));
    }

    static CSVFormat format(char separator) {
        return CSVFormat.RFC4180
                .builder()
                .setDelimiter(separator)
                .setIgnoreSurroundingSpaces(true)
                .get();
    }

    /** The number of columns, up to the last one with a name. */
    int width() {
        int width = names.size();
        while (width > 0 && names.get(width - 1).isBlank()) {
            width--;
        }
        return width;
    }

    /** Where a column is. Case and stray spaces matter only if they tell two columns apart. */
    int column(String name) {
        int[] alike = alike(name);
        int[] exact = IntStream.of(alike).filter(i -> names.get(i).equals(name)).toArray();
        if (alike.length == 1 || exact.length == 1) {
            return alike.length == 1 ? alike[0] : exact[0];
        }
        if (alike.length == 0) {
            throw new IllegalArgumentException("there is no column '" + name + "'; line " + (linesAbove + 1) + " has "
                    + names.stream().limit(40).map(Rows::quote).collect(Collectors.joining(", ")));
        }
        throw new IllegalArgumentException("line " + (linesAbove + 1) + ": columns " + (alike[0] + 1) + " and "
                + (alike[1] + 1) + " are both named '" + name + "'; rename one");
    }

    boolean has(String name) {
        return alike(name).length > 0;
    }

    private int[] alike(String name) {
        String plain = plain(name);
        return IntStream.range(0, names.size())
                .filter(i -> plain(names.get(i)).equals(plain))
                .toArray();
    }

    private static String plain(String name) {
        return Normalizer.normalize(name, Normalizer.Form.NFKC)
                .replaceAll("\\p{Cf}", "")
                .replaceAll("\\s+", " ")
                .strip()
                .toLowerCase(Locale.ROOT);
    }

    private static List<String> firstRow(String text, char separator) {
        try (CSVParser parser = CSVParser.parse(text, format(separator))) {
            return parser.iterator().next().toList();
        } catch (IOException | UncheckedIOException badQuotes) {
            return List.of();
        }
    }
}
