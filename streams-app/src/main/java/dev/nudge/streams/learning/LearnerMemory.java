package dev.nudge.streams.learning;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** The heap that learners may take. Each cache gets an equal share, because only its own thread may evict from it. */
public final class LearnerMemory {
    public static final LearnerMemory OF_PROCESS =
            new LearnerMemory(Runtime.getRuntime().maxMemory() / 4);

    private static final long MAX_RECENT_BYTES = 128 << 20;

    private final long bytes;
    private final Set<LearnerCache> caches = ConcurrentHashMap.newKeySet();

    public LearnerMemory(long bytes) {
        this.bytes = bytes;
    }

    /** The heap for copies of recent decisions, beside the learners'. */
    public long forRecentDecisions() {
        return Math.min(bytes / 2, MAX_RECENT_BYTES);
    }

    void join(LearnerCache cache) {
        caches.add(cache);
    }

    void leave(LearnerCache cache) {
        caches.remove(cache);
    }

    long share() {
        return bytes / Math.max(1, caches.size());
    }
}
