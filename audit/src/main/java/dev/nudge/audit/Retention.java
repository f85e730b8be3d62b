package dev.nudge.audit;

import dev.nudge.schemas.Topic;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** From when on each topic is whole. A record from before that may have been deleted, so its absence proves nothing. */
final class Retention {
    /** Records of one partition are out of order by at most a transaction's length. */
    static final long DISORDER_MILLIS = 10_000;

    private final Map<Topic<?>, Long> wholeFrom = new HashMap<>();
    private long deadLettersWholeFrom = Long.MIN_VALUE;

    /** @param topic null for the dead letters */
    void startsAt(@Nullable Topic<?> topic, long firstTimestamp) {
        if (topic == null) {
            deadLettersWholeFrom = Math.max(deadLettersWholeFrom, firstTimestamp + DISORDER_MILLIS);
        } else {
            wholeFrom.merge(topic, firstTimestamp + DISORDER_MILLIS, Math::max);
        }
    }

    boolean isWhole(Topic<?> topic) {
        return !wholeFrom.containsKey(topic);
    }

    boolean holds(Topic<?> topic, long since) {
        return since > wholeFrom.getOrDefault(topic, Long.MIN_VALUE);
    }

    boolean holdsDeadLetters(long since) {
        return since > deadLettersWholeFrom;
    }
}
