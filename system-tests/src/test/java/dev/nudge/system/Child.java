package dev.nudge.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.nudge.cli.Nudge;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** A process that a test started. Closing it kills it. */
final class Child implements AutoCloseable {
    static final Path ROOT = Path.of(System.getProperty("nudge.root"));
    static final Duration PATIENCE = Duration.ofMinutes(2);

    static final List<String> QUICK_START = List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC");

    private final Process process;
    private final Path out;
    private final Path err;

    Child(Path folder, Map<String, String> environment, List<?> command) {
        try {
            out = Files.createTempFile(folder, "out", ".log");
            err = Files.createTempFile(folder, "err", ".log");
            ProcessBuilder builder = new ProcessBuilder(
                            command.stream().map(String::valueOf).toList())
                    .directory(folder.toFile())
                    .redirectOutput(out.toFile())
                    .redirectError(err.toFile());
            builder.environment().putAll(environment);
            process = builder.start();
            process.getOutputStream().close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static Child nudge(Path folder, Object... args) {
        return java(folder, Map.of(), QUICK_START, Nudge.class.getName(), args);
    }

    /** With this test's class path. A killed JVM leaves RocksDB's library behind, so that goes in the test's folder. */
    static Child java(Path folder, Map<String, String> environment, List<String> options, String main, Object... args) {
        return java(folder, environment, System.getProperty("java.class.path"), options, main, args);
    }

    static Child java(
            Path folder,
            Map<String, String> environment,
            String classPath,
            List<String> options,
            String main,
            Object... args) {
        List<Object> command =
                new ArrayList<>(List.of(Path.of(System.getProperty("java.home"), "bin", "java"), "-Xmx512m"));
        command.addAll(options);
        command.addAll(List.of("-Djava.io.tmpdir=" + folder, "-cp", classPath, main));
        command.addAll(List.of(args));
        return new Child(folder, environment, command);
    }

    static Ran run(Path folder, Map<String, String> environment, Object... command) {
        try (Child child = new Child(folder, environment, List.of(command))) {
            return child.awaitExit();
        }
    }

    /** Finds a program on the PATH, or skips the test. */
    static Path tool(String name) {
        Optional<Path> found = find(name);
        needs(found.isPresent(), name + " is not on the PATH");
        return found.orElseThrow();
    }

    static Optional<Path> find(String name) {
        return Pattern.compile(File.pathSeparator)
                .splitAsStream(System.getenv("PATH"))
                .map(folder -> Path.of(folder, name))
                .filter(Files::isExecutable)
                .findFirst();
    }

    /** Skips the test, except under .ci/run, which has installed everything. */
    static void needs(boolean present, String otherwise) {
        assumeTrue(present || System.getenv("NUDGE_REQUIRE_TOOLS") != null, otherwise);
        assertThat(present).as(otherwise).isTrue();
    }

    Child awaitReady() {
        await().atMost(PATIENCE).until(() -> output().contains("ready") || !process.isAlive());
        assertThat(output()).as(errors()).contains("ready");
        return this;
    }

    Ran awaitExit() {
        await().atMost(PATIENCE.multipliedBy(2)).until(() -> !process.isAlive());
        return new Ran(process.exitValue(), output(), errors());
    }

    /** As Ctrl-C does. */
    Ran stop() {
        process.destroy();
        return awaitExit();
    }

    void signal(String name) {
        run(out.getParent(), Map.of(), "sh", "-c", "kill -" + name + " " + process.pid())
                .succeeded();
    }

    boolean isAlive() {
        return process.isAlive();
    }

    long pid() {
        return process.pid();
    }

    String output() {
        return read(out);
    }

    String errors() {
        return read(err);
    }

    private static String read(Path file) {
        try {
            return new String(Files.readAllBytes(file), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** As kill -9 does. */
    @Override
    public void close() {
        process.descendants().forEach(ProcessHandle::destroyForcibly);
        process.destroyForcibly().onExit().join();
    }
}
