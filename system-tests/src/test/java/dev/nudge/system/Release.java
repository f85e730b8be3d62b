package dev.nudge.system;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Map;

/** The first release, built from the history. The build is kept in {@code target} for later runs. */
final class Release {
    static final String COMMIT = "641d6827360fb20a62430f7d25728305a481359b";

    private static final Path FOLDER = Child.ROOT.resolve("system-tests/target/release-" + COMMIT.substring(0, 7));
    private static final Path BUILT = FOLDER.resolve("cli/target/quick");

    private Release() {}

    /** Its source. The test is skipped where git, Maven or the commit is missing. */
    static synchronized Path source() {
        // Tests run in two processes, and only one should build it.
        try (FileChannel lock = FileChannel.open(
                        Files.createDirectories(FOLDER).resolve("lock"),
                        StandardOpenOption.CREATE,
                        StandardOpenOption.WRITE);
                FileLock unused = lock.lock()) {
            build();
            return FOLDER;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static void build() {
        if (!Files.exists(BUILT.resolve("stamp"))) {
            Path git = Child.tool("git");
            Child.tool("mvn");
            Child.tool("tar");

            Path archive = FOLDER.resolve("source.tar");
            assumeTrue(
                    Child.run(FOLDER, Map.of(), git, "-C", Child.ROOT, "archive", "--output", archive, COMMIT)
                                    .status()
                            == 0,
                    "the history of this checkout does not hold the release " + COMMIT);
            Child.run(FOLDER, Map.of(), "tar", "xf", archive).succeeded();
            Child.run(FOLDER, Map.of(), "sh", "nudge", "--version").succeeded();
        }
    }

    static String classPath() {
        source();
        try {
            return BUILT.resolve("classes")
                    + File.pathSeparator
                    + Files.readString(BUILT.resolve("classpath")).strip();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static Child nudge(Path folder, Object... args) {
        return Child.java(folder, Map.of(), classPath(), Child.QUICK_START, "dev.nudge.cli.Nudge", args);
    }

    /** A released instance, with the state folder that {@link Shop#spawn} gives to the same port. */
    static Child spawn(Shop shop, int port) {
        return shop.own(nudge(
                shop.folder, "run", "--config", shop.file, "--http-port", port, "--state-dir", shop.stateOf(port)));
    }
}
