package dev.nudge.streams.messaging;

import java.util.function.LongSupplier;
import org.apache.kafka.common.utils.Time;

/**
 * The brokers' time, which Kafka Streams and all of Nudge use in place of this machine's. It is a timestamp that a broker
 * gave to a record, plus the time that has passed here since.
 */
public final class BrokerClock implements Time {
    private final LongSupplier probe;
    private volatile long offsetMillis = Long.MIN_VALUE;

    /** @param probe writes a record, and gives the time at which a broker appended it */
    public BrokerClock(LongSupplier probe) {
        this.probe = probe;
        synchronize();
    }

    /** The append lies between the send and its answer. The clock moves only if it disagrees with that. */
    public synchronized void synchronize() {
        long sentAt = elapsedMillis();
        long appendedAt = probe.getAsLong();
        long least = appendedAt - elapsedMillis();
        if (offsetMillis < least || offsetMillis > appendedAt - sentAt + 1) {
            offsetMillis = least;
        }
    }

    @Override
    public long milliseconds() {
        return elapsedMillis() + offsetMillis;
    }

    @Override
    public long nanoseconds() {
        return System.nanoTime();
    }

    @Override
    public void sleep(long millis) {
        Time.SYSTEM.sleep(millis);
    }

    private static long elapsedMillis() {
        return Math.floorDiv(System.nanoTime(), 1_000_000);
    }
}
