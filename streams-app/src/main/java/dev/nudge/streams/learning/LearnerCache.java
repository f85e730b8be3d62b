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
public final class LearnerCache implements AutoCloseable {
    /** What the cache itself holds for each learner: its key, its cell and the entries of two maps. */
    private static final int BYTES_PER_KEY = 400;

    private record Key(StatisticsKeys statistics, Cell cell) {}

    private final KeyValueStore<Bytes, byte[]> store;
    private final Map<Key, Learner> recent = new LinkedHashMap<>(16, 0.75f, true);
    private final Map<Key, Learner> changed = new HashMap<>();
    private final Map<String, Bytes> deletedUpTo = new HashMap<>();
    private final LearnerMemory memory;
    private long heapBytes;
    private long entriesRead;

    public LearnerCache(KeyValueStore<Bytes, byte[]> store, LearnerMemory memory) {
        this.store = store;
        this.memory = memory;
        memory.join(this);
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
            heapBytes += BYTES_PER_KEY + learner.heapBytes();
        }
        heapBytes -= learner.heapBytes();
        T result = action.apply(learner);
        heapBytes += learner.heapBytes();
        changed.put(key, learner);
        trim();
        return result;
    }

    /** Evicts down to its share, which shrinks when the process gets more tasks. The latest learner stays, however large. */
    public void trim() {
        while (heapBytes > memory.share() && recent.size() > 1) {
            Key oldest = recent.keySet().iterator().next();
            if (changed.containsKey(oldest)) {
                flush();
            }
            heapBytes -= BYTES_PER_KEY + requireNonNull(recent.remove(oldest)).heapBytes();
        }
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

    @Override
    public void close() {
        memory.leave(this);
    }
}
