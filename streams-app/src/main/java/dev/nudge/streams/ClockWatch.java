package dev.nudge.streams;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * Notices when this machine's clock is set back. Nudge takes its time from the brokers, but the timers of Kafka's clients stand
 * still until the clock has caught up. The instance would be thrown out of its group every few seconds, and lose its state each time.
 */
final class ClockWatch implements Runnable {
    static final Duration PAUSE = Duration.ofMillis(200);

    /** A heartbeat that is late by less still comes well within the session timeout. */
    private static final long TOLERANCE_MILLIS = 2000;

    private final Consumer<ClockSetBackException> onSetBack;
    private long highestOffset = Long.MIN_VALUE;

    ClockWatch(Consumer<ClockSetBackException> onSetBack) {
        this.onSetBack = onSetBack;
    }

    @Override
    public void run() {
        // The date is read between two readings of elapsed time, so that a stall of this thread is not taken for a
        // jump.
        long before = TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
        long date = System.currentTimeMillis();
        long after = TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
        highestOffset = Math.max(highestOffset, date - after);
        long setBack = highestOffset - (date - before);
        if (setBack > TOLERANCE_MILLIS) {
            onSetBack.accept(new ClockSetBackException(setBack));
        }
    }
}
