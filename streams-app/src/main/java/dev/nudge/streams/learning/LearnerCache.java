package dev.nudge.streams.learning;

import static java.util.Objects.requireNonNull;

import dev.nudge.bandit.Learner;
import dev.nudge.bandit.campaign.Cell;
import dev.nudge.streams.settings.Campaigns;
import dev.nudge.streams.store.KeyRange;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueStore;

/** One partition's learners. Those in use stay on the heap, and their changes reach the store at a flush. */
public final class LearnerCache {
    /** About 10 MB. A cell that is larger by itself still stays while it is the latest one used. */
    public static final int MAX_ENTRIES = 60_000;
    /** What a learner weighs before it holds anything. */
    private static final int EMPTY_WEIGHT = 8;

    private record Key(StatisticsKeys statistics, Cell cell) {}

    private final KeyValueStore<Bytes, byte[]> store;
    private final Map<Key, Learner> recent = new LinkedHashMap<>(16, 0.75f, true);
    private final Map<Key, Learner> changed = new HashMap<>();
    private final Map<String, Bytes> deletedUpTo = new HashMap<>();
    private long entries;
    private long entriesRead;

    public LearnerCache(KeyValueStore<Bytes, byte[]> store) {
        this.store = store;
    }

    public <T> T change(Campaigns.Running running, long generation, Cell cell, Function<Learner, T> action) {
        StatisticsKeys statistics = new StatisticsKeys(running.campaign().name(), generation, running.layout());
        Key key = new Key(statistics, cell);
        Learner learner = recent.get(key);
        if (learner == null) {
            learner = StatisticsKeys.restore(
                    running.campaign().policy(), statistics.entries(cell).read(store, Integer.MAX_VALUE));
            recent.put(key, learner);
            entriesRead += learner.size();
            entries += EMPTY_WEIGHT + learner.size();
        }
        entries -= learner.size();
        T result = action.apply(learner);
        entries += learner.size();
        changed.put(key, learner);
        while (entries > MAX_ENTRIES && recent.size() > 1) {
            Key oldest = recent.keySet().iterator().next();
            if (changed.containsKey(oldest)) {
                flush();
            }
            entries -= EMPTY_WEIGHT + requireNonNull(recent.remove(oldest)).size();
        }
        return result;
    }

    /** In one write, so that a query never sees half of a change. */
    public void flush() {
        List<KeyValue<Bytes, byte[]>> writes = new ArrayList<>();
        changed.forEach((key, learner) -> learner.save((entry, value) ->
                writes.add(KeyValue.pair(key.statistics().key(key.cell(), entry), value))));
        changed.clear();
        if (!writes.isEmpty()) {
            store.putAll(writes);
        }
    }

    /** How much has had to be read back from the store. */
    public long entriesRead() {
        return entriesRead;
    }

    /** Deletes some statistics of the generations before this one, and says how many. */
    public int deleteBefore(String campaign, long generation, int limit) {
        flush();
        KeyRange old = StatisticsKeys.before(campaign, generation);
        Bytes cursor = deletedUpTo.remove(campaign);
        List<KeyValue<Bytes, byte[]>> found = (cursor == null ? old : old.after(cursor)).read(store, limit);
        found.forEach(entry -> store.put(entry.key, null));
        if (found.size() == limit) {
            deletedUpTo.put(campaign, found.get(limit - 1).key);
        }
        return found.size();
    }
}
