package dev.nudge.streams.learning;

import static java.util.Objects.requireNonNull;

import dev.nudge.bandit.Learner;
import dev.nudge.bandit.Pool;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Cell;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.Nullable;

/** The pool of one campaign in one partition, and those of its learners that are on the heap. */
final class CampaignModel {
    /** What the cache itself holds for each learner: its cell, and the entries of its maps. */
    private static final int BYTES_PER_CELL = 400;

    private static final class Cached {
        final Learner learner;
        /** Replayed, and to be deleted when the learner is saved. */
        final List<Bytes> journal;
        /** Taught since the last save, while the learner itself may not be saved. */
        final List<Lesson> lessons = new ArrayList<>(0);

        long heapBytes;

        Cached(StoredStatistics.Restored restored) {
            this.learner = restored.learner();
            this.journal = new ArrayList<>(restored.journal());
        }
    }

    final Campaign campaign;
    final StatisticsKeys keys;
    final boolean journaled;
    final Pool pool;

    private final StoredStatistics stored;
    private final Map<Cell, Cached> learners = new HashMap<>();
    private final Set<Cell> changed = new HashSet<>();
    private long learnerBytes;

    /** @param journaled whether rewards go to the {@link UpgradeJournal}, and nothing else is saved */
    CampaignModel(Campaign campaign, StatisticsKeys keys, boolean journaled, StoredStatistics stored) {
        this.campaign = campaign;
        this.keys = keys;
        this.journaled = journaled;
        this.stored = stored;
        this.pool = stored.pool(campaign);
    }

    <T> T change(Cell cell, Function<Learner, T> action) {
        Cached cached = learners.computeIfAbsent(cell, missing -> new Cached(stored.learner(pool, cell)));
        T result = action.apply(cached.learner);
        learnerBytes -= cached.heapBytes;
        cached.heapBytes = BYTES_PER_CELL + cached.learner.heapBytes();
        learnerBytes += cached.heapBytes;
        changed.add(cell);
        return result;
    }

    /** @return whether the reward made the learner detect a change */
    boolean learn(Cell cell, Lesson lesson) {
        boolean detected = change(cell, learner -> {
            long before = learner.changes();
            lesson.teach(learner);
            return learner.changes() > before;
        });
        if (journaled) {
            requireNonNull(learners.get(cell)).lessons.add(lesson);
        }
        return detected;
    }

    boolean isSaved(Cell cell) {
        return !changed.contains(cell);
    }

    void evict(Cell cell) {
        learnerBytes -= requireNonNull(learners.remove(cell)).heapBytes;
    }

    boolean isEmpty() {
        return learners.isEmpty();
    }

    long heapBytes() {
        return learnerBytes + pool.heapBytes();
    }

    /** @param write takes a key and its value, or null to delete it */
    void save(BiConsumer<Bytes, byte @Nullable []> write) {
        for (Cell cell : changed) {
            Cached cached = requireNonNull(learners.get(cell));
            if (journaled) {
                appendToJournal(cell, cached, write);
            } else {
                cached.learner.save((entry, value) -> write.accept(keys.key(cell, entry), value));
                cached.journal.forEach(key -> write.accept(key, null));
                cached.journal.clear();
            }
        }
        changed.clear();
        if (!journaled) {
            pool.save((entry, value) -> write.accept(keys.poolKey(entry), value));
        }
    }

    private void appendToJournal(Cell cell, Cached cached, BiConsumer<Bytes, byte @Nullable []> write) {
        while (!cached.lessons.isEmpty()) {
            List<Lesson> first = cached.lessons.subList(0, Math.min(cached.lessons.size(), UpgradeJournal.MAX_LESSONS));
            Bytes key = keys.journal().key(cell, cached.journal.size());
            write.accept(key, UpgradeJournal.encode(first));
            cached.journal.add(key);
            first.clear();
        }
    }
}
