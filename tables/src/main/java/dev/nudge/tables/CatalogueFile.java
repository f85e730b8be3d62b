package dev.nudge.tables;

import dev.nudge.bandit.catalogue.Catalogue;
import dev.nudge.schemas.Limits;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Reads a catalogue from a CSV or TSV file. No row is skipped: an item that silently went missing would never sell. */
public final class CatalogueFile {

    private CatalogueFile() {}

    /** @throws IllegalArgumentException naming the file, and the line and column where there is one */
    public static Catalogue read(Path file, String idColumn, List<String> features) {
        Catalogue.requireFeatures(features);
        Items items = items(file, idColumn, features);
        try {
            return new Catalogue(features, items.ids(), items.columns());
        } catch (Catalogue.DuplicateIdException e) {
            throw new IllegalArgumentException(
                    file + ": line " + items.lines()[e.second()] + ": the id "
                            + Rows.quote(items.ids().get(e.second())) + " is already in line "
                            + items.lines()[e.first()] + "; every item needs its own",
                    e);
        }
    }

    private record Items(List<String> ids, double[][] columns, int[] lines) {}

    private static Items items(Path file, String idColumn, List<String> features) {
        List<String> wanted = new ArrayList<>(features);
        wanted.add(idColumn);
        List<NumberReader> readers = features.stream().map(NumberReader::new).toList();
        return CsvFile.read(
                file,
                wanted,
                Set.of(),
                csv -> NumberReader.settled(readers, csv.separator(), () -> {
                    try (Rows rows = csv.rows()) {
                        return items(rows, idColumn, readers);
                    }
                }));
    }

    private static Items items(Rows rows, String idColumn, List<NumberReader> features) {
        List<DoubleStream.Builder> columns =
                features.stream().map(feature -> DoubleStream.builder()).toList();
        List<String> ids = new ArrayList<>();
        IntStream.Builder lines = IntStream.builder();
        while (rows.next()) {
            if (ids.size() == Catalogue.MAX_ITEMS) {
                throw new IllegalArgumentException(String.format(
                        Locale.ROOT, "line %d: a catalogue holds at most %,d items", rows.line(), Catalogue.MAX_ITEMS));
            }
            ids.add(id(rows.cell(features.size()), rows.line(), idColumn));
            lines.add(rows.line());
            for (int i = 0; i < features.size(); i++) {
                if (NumberReader.isMissing(rows.cell(i))) {
                    throw features.get(i).error(rows.line(), "the value is missing; fill it in or remove the row");
                }
                columns.get(i).add(features.get(i).read(rows.cell(i), rows.line()));
            }
        }
        if (ids.isEmpty()) {
            throw new IllegalArgumentException("there are no items below the header");
        }
        return new Items(
                ids,
                columns.stream().map(column -> column.build().toArray()).toArray(double[][]::new),
                lines.build().toArray());
    }

    private static String id(String id, int line, String column) {
        String problem;
        if (id.isEmpty()) {
            problem = "the id is empty";
        } else if (id.codePointCount(0, id.length()) > Limits.ID_CHARACTERS) {
            problem = "the id is longer than " + Limits.ID_CHARACTERS + " characters";
        } else if (id.indexOf('\uFFFD') >= 0) {
            problem = "the id has a character that cannot be decoded; save the file as UTF-8";
        } else {
            return id;
        }
        throw new IllegalArgumentException("line " + line + ", column '" + column + "': " + problem);
    }
}
