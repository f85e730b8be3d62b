package dev.nudge.cli.process;

import dev.nudge.cluster.Patience;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.apache.kafka.common.utils.Utils;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What a command has opened. It is closed in reverse order when the command ends, or on Ctrl-C. */
public final class Lifetime implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Lifetime.class);
    private static final AtomicBoolean ENDING = new AtomicBoolean();

    private final Deque<AutoCloseable> open = new ArrayDeque<>();
    private final ReentrantLock lock = new ReentrantLock(true);

    public Lifetime() {
        Runtime.getRuntime()
                .addShutdownHook(new Thread(
                        () -> {
                            ENDING.set(true);
                            Patience.stop();
                            close();
                        },
                        "nudge-stop"));
    }

    public static boolean isEnding() {
        return ENDING.get();
    }

    /** Ctrl-C waits for the opening to finish, so that nothing is left half started. */
    public <T extends AutoCloseable> T open(Supplier<T> opening) {
        lock.lock();
        try {
            if (isEnding()) {
                throw new CancellationException("stopping");
            }
            T resource = opening.get();
            open.push(resource);
            return resource;
        } finally {
            lock.unlock();
        }
    }

    public Path temporaryFolder() {
        return open(TemporaryFolder::create).path();
    }

    @Override
    public void close() {
        lock.lock();
        try {
            while (!open.isEmpty()) {
                try {
                    open.pop().close();
                } catch (Exception e) {
                    LOG.warn("Could not stop cleanly: {}", e.toString());
                }
            }
        } finally {
            lock.unlock();
        }
    }

    private record TemporaryFolder(Path path) implements AutoCloseable {
        static TemporaryFolder create() {
            try {
                return new TemporaryFolder(Files.createTempDirectory("nudge-"));
            } catch (IOException e) {
                throw new UncheckedIOException("cannot make a temporary folder: " + e.getMessage(), e);
            }
        }

        @Override
        public void close() throws IOException {
            Utils.delete(path.toFile());
        }
    }
}
