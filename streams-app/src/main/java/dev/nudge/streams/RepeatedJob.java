package dev.nudge.streams;

import java.time.Duration;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs one job again and again on a thread of its own. It logs the start and the end of each outage, and carries on. */
final class RepeatedJob implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(RepeatedJob.class);

    private final String name;
    private final Runnable job;
    private final ScheduledExecutorService thread;
    private @Nullable Long failingSince;

    /** @param name what is delayed while the job fails */
    RepeatedJob(String name, Duration pause, Runnable job) {
        this.name = name;
        this.job = job;
        this.thread = Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "nudge: " + name));
        Future<?> unused = thread.scheduleWithFixedDelay(this::run, 0, pause.toMillis(), TimeUnit.MILLISECONDS);
    }

    private void run() {
        long startedAt = System.nanoTime();
        try {
            job.run();
            if (failingSince != null) {
                LOG.info(
                        "{} goes on, since Kafka answers again after {} s",
                        name,
                        TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - failingSince));
            }
            failingSince = null;
        } catch (RuntimeException e) {
            if (failingSince == null && !thread.isShutdown()) {
                failingSince = startedAt;
                LOG.warn("{} is delayed until Kafka answers again: {}", name, e.toString());
            }
        }
    }

    @Override
    public void close() {
        thread.shutdownNow();
        try {
            if (!thread.awaitTermination(5, TimeUnit.SECONDS)) {
                LOG.warn("{} did not stop in time", name);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
