package dev.nudge.system;

import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Map;

/** Gives a process another date than the machine's, with libfaketime. Time that it measures as elapsed stays true. */
final class WrongClock {
    private WrongClock() {}

    /** The environment of a process whose offset, such as {@code +3d}, is what a file holds. It is read again every second. */
    static Map<String, String> following(Path file) {
        Path faketime = Child.tool("faketime");
        // It fails when it gets the id of a killed process, whose semaphore is still there, so it is tried again.
        String library = await().atMost(Child.PATIENCE)
                .until(
                        () -> Child.run(
                                file.getParent(), Map.of(), faketime, "-m", "-f", "+0", "printenv", "LD_PRELOAD"),
                        ran -> ran.status() == 0)
                .out()
                .strip();
        return Map.of(
                "LD_PRELOAD",
                library,
                "FAKETIME_TIMESTAMP_FILE",
                file.toString(),
                "FAKETIME_CACHE_DURATION",
                "1",
                "FAKETIME_DONT_FAKE_MONOTONIC",
                "1",
                "FAKETIME_FORCE_MONOTONIC_FIX",
                "0");
    }

    static Path set(Path file, String offset) {
        try {
            Path next = Files.writeString(file.resolveSibling(file.getFileName() + ".next"), offset + "\n");
            return Files.move(next, file, StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
