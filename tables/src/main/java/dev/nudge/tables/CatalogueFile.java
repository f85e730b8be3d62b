package dev.nudge.tables;

import dev.nudge.bandit.catalogue.Catalogue;
import dev.nudge.schemas.Limits;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Reads a catalogue from a CSV or TSV file. No row is skipped unless the user asks for that: an item that silently went
 * missing would never sell. All faults of a file are counted in one run.
 */
public final class CatalogueFile {
    private static final int FAULTS_SHOWN = 5;

    private final List<NumberReader> features;
    private final String idColumn;
    private final boolean skipIncomplete;

    private final List<String> ids = new ArrayList<>();
    private final IntStream.Builder lines = IntStream.builder();
    private final List<DoubleStream.Builder> columns;
    private final Faults incomplete = new Faults();
    private final Faults unreadable = new Faults();

    private static final class Faults {
        private final List<String> first = new ArrayList<>();
        private int count;

        void add(String fault) {
            if (count++ < FAULTS_SHOWN) {
                first.add(fault);
            }
        }

        String rows() {
            return String.format(Locale.ROOT, count == 1 ? "%,d row" : "%,d rows", count);
        }

        String listed(String what) {
            return String.join(". ", first) + (count == 1 ? "" : ". In all, " + rows() + " " + what);
        }
    }

    /** One pass over the rows. */
    private CatalogueFile(CsvFile csv, String idColumn, List<NumberReader> features, boolean skipIncomplete) {
        this.features = features;
        this.idColumn = idColumn;
        this.skipIncomplete = skipIncomplete;
        this.columns = features.stream()
                .map(feature -> DoubleStream.builder())
                .collect(Collectors.toCollection(ArrayList::new));
        try (Rows rows = csv.rows()) {
            while (rows.next()) {
                add(rows);
            }
        }
        requireNoFaults();
    }

    /** @throws IllegalArgumentException naming the file, and the line and column where there is one */
    public static Catalogue read(Path file, String idColumn, List<String> features) {
        return read(TextFile.open(file), idColumn, features, false, warning -> {});
    }

    /**
     * @param skipIncomplete whether to leave out rows with no id or a missing feature, as a shop's export has for pictures
     * @param warnings told of skipped rows, and of values that look wrong
     */
    public static Catalogue read(
            TextFile file, String idColumn, List<String> features, boolean skipIncomplete, Consumer<String> warnings) {
        Catalogue.requireFeatures(features);
        List<String> wanted =
                Stream.concat(features.stream(), Stream.of(idColumn)).toList();
        List<NumberReader> readers = features.stream().map(NumberReader::new).toList();
        return CsvFile.read(
                file,
                wanted,
                Set.of(),
                csv -> NumberReader.settled(
                                readers,
                                csv.separator(),
                                () -> new CatalogueFile(csv, idColumn, readers, skipIncomplete))
                        .catalogue(features, warning -> warnings.accept(file + ": " + warning)));
    }

    private void add(Rows rows) {
        if (ids.size() == Catalogue.MAX_ITEMS) {
            throw new IllegalArgumentException(String.format(
                    Locale.ROOT, "line %d: a catalogue holds at most %,d items", rows.line(), Catalogue.MAX_ITEMS));
        }
        String id = rows.cell(features.size());
        if (id.isEmpty()) {
            incomplete.add(idFault(rows, "the id is empty"));
            return;
        }
        for (int i = 0; i < features.size(); i++) {
            if (NumberReader.isMissing(rows.cell(i))) {
                incomplete.add(features.get(i).fault(rows.line(), "the value is missing"));
                return;
            }
        }
        if (id.codePointCount(0, id.length()) > Limits.ID_CHARACTERS) {
            unreadable.add(idFault(rows, "the id is longer than " + Limits.ID_CHARACTERS + " characters"));
        } else if (id.indexOf('\uFFFD') >= 0) {
            unreadable.add(idFault(rows, "the id has a character that cannot be decoded; save the file as UTF-8"));
        } else {
            addItem(id, rows);
        }
    }

    private void addItem(String id, Rows rows) {
        double[] values = new double[features.size()];
        try {
            Arrays.setAll(values, i -> features.get(i).read(rows.cell(i), rows.line()));
        } catch (IllegalArgumentException e) {
            unreadable.add(String.valueOf(e.getMessage()));
            return;
        }
        ids.add(id);
        lines.add(rows.line());
        for (int i = 0; i < values.length; i++) {
            columns.get(i).add(values[i]);
        }
    }

    private String idFault(Rows rows, String problem) {
        return "line " + rows.line() + ", column '" + idColumn + "': " + problem;
    }

    private void requireNoFaults() {
        List<String> faults = new ArrayList<>();
        if (unreadable.count > 0) {
            faults.add(unreadable.listed("cannot be read"));
        }
        if (incomplete.count > 0 && !skipIncomplete) {
            faults.add(incomplete.first.get(0) + ". " + incomplete.rows() + (incomplete.count == 1 ? " lacks" : " lack")
                    + " an id or a feature; fill them in, or skip such rows with skipIncomplete: true under catalogue,"
                    + " or with --skip-incomplete beside --catalogue");
        }
        if (!faults.isEmpty()) {
            throw new IllegalArgumentException(String.join(". ", faults));
        }
        if (ids.isEmpty()) {
            throw new IllegalArgumentException(
                    incomplete.count == 0
                            ? "there are no items below the header"
                            : "every row lacks an id or a feature");
        }
    }

    private Catalogue catalogue(List<String> names, Consumer<String> warnings) {
        double[][] values =
                columns.stream().map(column -> column.build().toArray()).toArray(double[][]::new);
        // The builders hold a second copy, which the index needs the room of.
        columns.clear();
        if (incomplete.count > 0) {
            warnings.accept("skipped " + incomplete.rows() + " without an id or a feature, and kept "
                    + String.format(Locale.ROOT, "%,d", ids.size()));
        }
        for (int i = 0; i < values.length; i++) {
            MissingValueCode.warnings(names.get(i), values[i]).forEach(warnings);
        }
        try {
            return new Catalogue(names, ids, values);
        } catch (Catalogue.DuplicateIdException e) {
            throw new IllegalArgumentException(repeatedIds().listed("repeat an id") + "; every item needs its own", e);
        }
    }

    private Faults repeatedIds() {
        int[] lineOf = lines.build().toArray();
        Map<String, Integer> firstLines = new HashMap<>();
        Faults repeats = new Faults();
        for (int row = 0; row < lineOf.length; row++) {
            Integer first = firstLines.putIfAbsent(ids.get(row), lineOf[row]);
            if (first != null) {
                repeats.add("line " + lineOf[row] + ": the id " + Rows.quote(ids.get(row)) + " is already in line "
                        + first);
            }
        }
        return repeats;
    }
}
