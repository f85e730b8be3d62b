package dev.nudge.streams.topology;

import static java.util.Objects.requireNonNull;

import dev.nudge.streams.messaging.HopMessage;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.streams.processor.Cancellable;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.Punctuator;
import org.apache.kafka.streams.processor.api.ProcessingContext;
import org.jspecify.annotations.Nullable;

/**
 * A recommendation waits for two commits, one on each side of the hop. While the pipeline keeps up, a context asks for
 * its commit early. Behind a backlog nobody gains from that, and the commit interval makes large batches. The end
 * of a backlog is committed as soon as the thread has nothing left to do.
 *
 * <p>One transaction holds all tasks of a thread, so they share one request. It waits as long as a commit takes,
 * or commit would follow commit and leave the thread no time to work. That is the shorter of the last two, so that a stall
 * is not followed by a wait as long again.
 */
final class EagerCommit {
    static final long KEEPING_UP_MILLIS = 250;
    /** Well above what the commit interval itself makes a context wait, or a thread could never get back to asking. */
    static final long BACKLOG_MILLIS = 1000;

    private static final long IDLE_MILLIS = 10;
    private static final long MIN_WAIT_MILLIS = 5;
    private static final long MAX_WAIT_MILLIS = 200;

    private static final ThreadLocal<EagerCommit> OF_THREAD = ThreadLocal.withInitial(EagerCommit::new);

    private final Map<ProcessingContext, Runnable> flushes = new HashMap<>();
    private long wait = MIN_WAIT_MILLIS;

    private long lastTook = MAX_WAIT_MILLIS;

    /** A request lapses, since its task may be closed before its timer fires. */
    private long pendingUntil;

    private long quietUntil;

    /** How many inputs of a backlog the thread has processed. */
    private long oldInputs;

    /** The task whose timer looks for the end of a backlog. */
    private @Nullable ProcessingContext watcher;

    static EagerCommit ofThisThread() {
        return OF_THREAD.get();
    }

    /** @param flush makes the writes that the task has gathered */
    void join(ProcessingContext task, Runnable flush) {
        flushes.put(task, flush);
    }

    void leave(ProcessingContext task) {
        flushes.remove(task);
        if (task.equals(watcher)) {
            watcher = null;
        }
    }

    void afterContext(ProcessingContext task, HopMessage.Source source) {
        long now = task.currentSystemTimeMs();
        long age = now - source.appendedAt();
        if (age >= BACKLOG_MILLIS) {
            // This holds for the thread's other tasks: intake can keep up while the hop falls behind.
            quietUntil = now + BACKLOG_MILLIS;
            afterOldInput(task);
        } else if (age < KEEPING_UP_MILLIS && now >= Math.max(pendingUntil, quietUntil)) {
            pendingUntil = now + KEEPING_UP_MILLIS;
            once(task, wait, askedAt -> commit(task, askedAt));
        }
    }

    /** Nobody waits for one reward, but expiry and payments wait for a backlog of them. */
    void afterReward(ProcessingContext task, HopMessage.Source source) {
        if (task.currentSystemTimeMs() - source.appendedAt() >= BACKLOG_MILLIS) {
            afterOldInput(task);
        }
    }

    private void afterOldInput(ProcessingContext task) {
        oldInputs++;
        if (watcher == null) {
            commitWhenIdle(task);
        }
    }

    private void commitWhenIdle(ProcessingContext task) {
        watcher = task;
        long seen = oldInputs;
        once(task, IDLE_MILLIS, now -> {
            if (oldInputs == seen) {
                watcher = null;
                commit(task, now);
            } else {
                commitWhenIdle(task);
            }
        });
    }

    private void commit(ProcessingContext task, long askedAt) {
        // Left to the commit, each task's writes would make a round trip to the brokers of their own.
        flushes.values().forEach(Runnable::run);
        task.commit();
        pendingUntil = 0;
        // No timer fires during a commit, so this one tells when it is over.
        once(task, 1, doneAt -> {
            long took = Math.min(doneAt - askedAt, MAX_WAIT_MILLIS);
            wait = Math.max(MIN_WAIT_MILLIS, Math.min(took, lastTook));
            lastTook = took;
        });
    }

    private static void once(ProcessingContext task, long millis, Punctuator action) {
        AtomicReference<Cancellable> timer = new AtomicReference<>();
        timer.set(task.schedule(Duration.ofMillis(millis), PunctuationType.WALL_CLOCK_TIME, time -> {
            requireNonNull(timer.get()).cancel();
            action.punctuate(time);
        }));
    }
}
