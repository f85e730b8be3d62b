package dev.nudge.cli.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What Linux tells about this process and machine. Other systems tell nothing. */
public final class Machine {
    /** Among the times in /proc/stat, the one for which the host ran another virtual machine. */
    private static final int STOLEN = 7;

    private Machine() {}

    public static @Nullable Long peakMemoryMiB() {
        return numbers("/proc/self/status", "VmHWM")
                .map(kiB -> kiB.get(0) >> 10)
                .orElse(null);
    }

    /** Processor time since the machine started. */
    record Ticks(long all, long stolen) {
        static Ticks now() {
            return numbers("/proc/stat", "cpu ")
                    .filter(times -> times.size() > STOLEN)
                    .map(times -> new Ticks(
                            times.stream()
                                    .limit(STOLEN + 1)
                                    .mapToLong(Long::longValue)
                                    .sum(),
                            times.get(STOLEN)))
                    .orElse(new Ticks(0, 0));
        }

        double stolenShareSince(Ticks before) {
            return (double) (stolen - before.stolen) / Math.max(1, all - before.all);
        }
    }

    private static Optional<List<Long>> numbers(String file, String lineStart) {
        try (Stream<String> lines = Files.lines(Path.of(file))) {
            return lines.filter(line -> line.startsWith(lineStart))
                    .findFirst()
                    .map(line -> Stream.of(line.split("\\D+"))
                            .filter(part -> !part.isEmpty())
                            .map(Long::valueOf)
                            .toList());
        } catch (IOException notLinux) {
            return Optional.empty();
        }
    }
}
