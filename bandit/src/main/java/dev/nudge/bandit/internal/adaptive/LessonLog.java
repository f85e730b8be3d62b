package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.Learner;
import dev.nudge.bandit.internal.EntryWriter;
import dev.nudge.bandit.internal.StoredEntry;
import dev.nudge.bandit.internal.StoredFormatException;
import java.util.ArrayList;
import java.util.List;

/**
 * The latest lessons of a partition's regions, for the other shards of their cells. Trees cannot be added up, so shards
 * pass on the rewards themselves. Between two summaries it takes only as many as one can carry, so the work that shards
 * make for each other is bounded, however many rewards they get.
 */
final class LessonLog {
    /** Its keys lie between those of the summaries and those of {@link SegmentTerms}. */
    static final long FIRST_KEY = 1L << 61;

    private static final int MAX_LESSONS = 256;
    private static final int MAX_BYTES = 16_000;

    /** A summary is due once the unsent lessons are this share of all. */
    private static final double GROWTH = 1.0 / 64;

    private final Settings settings;
    private final int capacity;

    /** Lesson n is at n modulo the capacity. */
    private final List<Lesson> ring = new ArrayList<>();

    private long count;
    private long sent;
    private long saved;

    LessonLog(Settings settings) {
        this.settings = settings;
        this.capacity = capacity(settings);
    }

    static int capacity(Settings settings) {
        return Math.min(MAX_LESSONS, MAX_BYTES / Lesson.bytes(settings));
    }

    long count() {
        return count;
    }

    void add(Lesson lesson) {
        if (count - sent < capacity) {
            Lesson copy = new Lesson(lesson.cell(), lesson.position().clone(), lesson.arm(), lesson.reward());
            if (ring.size() < capacity) {
                ring.add(copy);
            } else {
                ring.set(slot(count), copy);
            }
            count++;
        }
    }

    /** Summaries overlap by half, so that a shard that misses one misses no lesson. */
    boolean isDue() {
        return count - sent > Math.min(capacity / 2.0, GROWTH * (double) count);
    }

    /** Writes the count of all lessons, and then those that it holds, oldest first. */
    void send(EntryWriter out) {
        sent = count;
        out.putLong(count).putInt(ring.size());
        for (long number = count - ring.size(); number < count; number++) {
            ring.get(slot(number)).write(out);
        }
    }

    long heapBytes() {
        return ring.size() * (60L + Lesson.bytes(settings));
    }

    void save(Learner.Entries entries) {
        for (long number = Math.max(saved, count - capacity); number < count; number++) {
            EntryWriter out = new EntryWriter(AdaptivePool.VERSION);
            ring.get(slot(number)).write(out);
            entries.put(FIRST_KEY + slot(number), out.bytes());
        }
        saved = count;
    }

    void restore(long key, StoredEntry in) {
        in.require(key == FIRST_KEY + ring.size() && ring.size() < Math.min(capacity, count));
        ring.add(Lesson.read(in, settings));
        in.end();
    }

    void write(EntryWriter out) {
        out.putLong(count).putLong(sent);
    }

    void read(StoredEntry in) {
        count = in.count();
        sent = in.count();
        saved = count;
    }

    private int slot(long number) {
        if (ring.size() < Math.min(capacity, count)) {
            throw new StoredFormatException("a pool's entries lack some of its lessons");
        }
        return (int) (number % capacity);
    }
}
