package dev.nudge.sandbox;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.SYNC;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Predicate;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;

/** The registry's schemas, kept in one file. Every subject has Confluent's default compatibility, BACKWARD. */
final class Subjects {
    private static final int FORMAT = 1;
    private static final ObjectMapper JSON = new ObjectMapper();

    record Version(String subject, int version, int id, String guid, String schema) {}

    record Stored(int format, List<Version> versions) {}

    private final Path file;
    private List<Version> versions = List.of();

    Subjects(Path file) {
        this.file = file;
        if (Files.exists(file)) {
            try {
                if (JSON.readTree(file.toFile()).path("format").asInt() != FORMAT) {
                    throw new SandboxException(file + " is damaged, or was written by a later release");
                }
                versions = JSON.readValue(file.toFile(), Stored.class).versions();
            } catch (IOException e) {
                throw new SandboxException("cannot read the schemas in " + file + "; restore the file", e);
            }
        }
    }

    synchronized List<String> names() {
        return versions.stream().map(Version::subject).distinct().sorted().toList();
    }

    synchronized List<Version> versions(String subject) {
        List<Version> found = of(subject);
        if (found.isEmpty()) {
            throw new RegistryError(40401, "Subject '" + subject + "' not found.");
        }
        return found;
    }

    Version version(String subject, String number) {
        List<Version> found = versions(subject);
        if (number.equals("latest") || number.equals("-1")) {
            return found.get(found.size() - 1);
        }
        return found.stream()
                .filter(version -> String.valueOf(version.version()).equals(number))
                .findFirst()
                .orElseThrow(() -> new RegistryError(40402, "Version " + number + " not found."));
    }

    synchronized Version find(Predicate<Version> wanted) {
        return first(wanted).orElseThrow(() -> new RegistryError(40403, "Schema not found"));
    }

    Version lookUp(String subject, String text) {
        String schema = parse(text).toString();
        List<Version> candidates = versions(subject);
        return find(version -> candidates.contains(version) && version.schema().equals(schema));
    }

    /** The same schema has the same id under every subject. */
    synchronized Version register(String subject, String text) {
        String schema = parse(text).toString();
        List<Version> earlier = of(subject);
        for (Version version : earlier) {
            if (version.schema().equals(schema)) {
                return version;
            }
        }
        if (!earlier.isEmpty() && !canRead(schema, earlier.get(earlier.size() - 1))) {
            throw new RegistryError(409, "The schema cannot read the latest version of subject '" + subject + "'");
        }
        int id = first(version -> version.schema().equals(schema))
                .map(Version::id)
                .orElse(versions.stream().mapToInt(Version::id).max().orElse(0) + 1);
        String guid = UUID.nameUUIDFromBytes(schema.getBytes(UTF_8)).toString();
        Version added = new Version(subject, earlier.size() + 1, id, guid, schema);
        List<Version> all = new ArrayList<>(versions);
        all.add(added);
        write(all);
        versions = all;
        return added;
    }

    static boolean canRead(String reader, Version writer) {
        return SchemaCompatibility.checkReaderWriterCompatibility(parse(reader), parse(writer.schema()))
                        .getType()
                == SchemaCompatibility.SchemaCompatibilityType.COMPATIBLE;
    }

    private List<Version> of(String subject) {
        return versions.stream().filter(v -> v.subject().equals(subject)).toList();
    }

    private Optional<Version> first(Predicate<Version> wanted) {
        return versions.stream().filter(wanted).findFirst();
    }

    private static Schema parse(String text) {
        try {
            return new Schema.Parser().parse(text);
        } catch (RuntimeException e) {
            throw new RegistryError(42201, "Invalid schema: " + e.getMessage());
        }
    }

    /** Replaces the file in one step, so that a crash leaves the old schemas or the new ones. */
    private void write(List<Version> all) {
        Path next = file.resolveSibling(file.getFileName() + ".new");
        try {
            Files.write(next, JSON.writeValueAsBytes(new Stored(FORMAT, all)), CREATE, TRUNCATE_EXISTING, SYNC);
            Files.move(next, file, ATOMIC_MOVE);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
