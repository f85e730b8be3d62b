package dev.nudge.system;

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
        String library = Child.run(
                        file.getParent(), Map.of(), Child.tool("faketime"), "-m", "-f", "+0", "printenv", "LD_PRELOAD")
                .succeeded()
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
