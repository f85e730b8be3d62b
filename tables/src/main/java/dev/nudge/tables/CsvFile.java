package dev.nudge.tables;

import java.util.List;
import java.util.Set;
import java.util.function.Function;

/** The wanted columns of a CSV or TSV file whose header has been found. Its rows can be walked many times. */
final class CsvFile {
    /** The place of a column that the file does not have. */
    private static final int ABSENT = Integer.MAX_VALUE;

    private final TextFile text;
    private final Header header;
    private final int[] columns;

    private CsvFile(TextFile text, List<String> wanted, Set<String> mayBeAbsent) {
        this.text = text;
        header = Header.find(text, wanted);
        columns = wanted.stream()
                .mapToInt(name -> mayBeAbsent.contains(name) && !header.has(name) ? ABSENT : header.column(name))
                .toArray();
        for (int i = 0; i < columns.length; i++) {
            for (int j = 0; j < i; j++) {
                if (columns[i] == columns[j] && columns[i] != ABSENT) {
                    throw new IllegalArgumentException("the column '" + wanted.get(i) + "' is asked for twice");
                }
            }
        }
    }

    /** Finds the columns for {@code reading}, and puts the file's name before any complaint about its contents. */
    static <T> T read(TextFile file, List<String> wanted, Set<String> mayBeAbsent, Function<CsvFile, T> reading) {

        try {
            return reading.apply(new CsvFile(file, wanted, mayBeAbsent));
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(file + ": " + e.getMessage(), e);
        }
    }

    Rows rows() {
        return new Rows(text, header, columns);
    }

    char separator() {
        return header.separator();
    }
}
