package dev.nudge.streams.topology;

import dev.nudge.schemas.RegistryUnavailableException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.apache.kafka.common.errors.InterruptException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Holds a stream thread until the Schema Registry is back. The record is neither skipped nor made a dead letter. */
public final class RegistryWait implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(RegistryWait.class);
    private static final long RETRY_MILLIS = 500;

    private final CountDownLatch closed = new CountDownLatch(1);
    private final AtomicInteger waiting = new AtomicInteger();

    <T> T until(Supplier<T> read) {
        try {
            return read.get();
        } catch (RegistryUnavailableException outage) {
            LOG.warn("Waiting: {}", outage.getMessage());
            waiting.incrementAndGet();
            long since = System.nanoTime();
            try {
                return retry(read, outage);
            } finally {
                waiting.decrementAndGet();
                if (closed.getCount() > 0) {
                    LOG.info(
                            "The Schema Registry answers again after {} s",
                            TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - since));
                }
            }
        }
    }

    private <T> T retry(Supplier<T> read, RegistryUnavailableException outage) {
        try {
            while (!closed.await(RETRY_MILLIS, TimeUnit.MILLISECONDS)) {
                try {
                    return read.get();
                } catch (RegistryUnavailableException still) {
                    LOG.debug("Still waiting: {}", still.getMessage());
                }
            }
        } catch (InterruptedException e) {
            throw new InterruptException(e);
        }
        throw outage;
    }

    public boolean isWaiting() {
        return waiting.get() > 0;
    }

    /** Fails the waiting threads, so that the service can stop. Their records are read again at the next start. */
    @Override
    public void close() {
        closed.countDown();
    }
}
