package dev.nudge.streams.learning;

import dev.nudge.bandit.AdaptivePolicy;
import dev.nudge.bandit.Learner;
import dev.nudge.bandit.campaign.Cell;
import dev.nudge.streams.settings.Campaigns;
import dev.nudge.streams.store.KeyRange;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/** One partition's learners and pools. Those in use stay on the heap, and their changes reach the store at a flush. */
public final class LearnerCache implements AutoCloseable {
    private record Key(CampaignModel model, Cell cell) {}

    private final KeyValueStore<Bytes, byte[]> store;
    private final int partition;
    private final int partitions;
    private final LearnerMemory memory;
    private final BooleanSupplier upgraded;
    private final Map<String, CampaignModel> models = new HashMap<>();
    /** The learners on the heap, from the least recently used. */
    private final Map<Key, Key> recent = new LinkedHashMap<>(16, 0.75f, true);

    private final Map<String, Bytes> deletedUpTo = new HashMap<>();
    private long heapBytes;
    private long entriesRead;

    /** @param upgraded whether format 2 may be written */
    public LearnerCache(
            KeyValueStore<Bytes, byte[]> store,
            int partition,
            int partitions,
            LearnerMemory memory,
            BooleanSupplier upgraded) {
        this.store = store;
        this.partition = partition;
        this.partitions = partitions;
        this.memory = memory;
        this.upgraded = upgraded;
        memory.join(this);
    }

    public <T> T change(Campaigns.Running running, long generation, Cell cell, Function<Learner, T> action) {
        return use(running, generation, cell, model -> model.change(cell, action));
    }

    /** @return whether the reward made the learner detect a change */
    public boolean learn(Campaigns.Running running, long generation, Cell cell, Lesson lesson) {
        return use(running, generation, cell, model -> model.learn(cell, lesson));
    }

    void receive(Campaigns.Running running, long generation, int from, byte[] summary) {
        boolean unused = use(running, generation, null, model -> {
            model.pool.receive(from, summary);
            return true;
        });
    }

    /** Null if none is due. A pool that is not on the heap has learned nothing lately. */
    byte @Nullable [] dueSummary(String campaign) {
        CampaignModel model = models.get(campaign);
        if (model == null || model.journaled || !model.pool.isSummaryDue()) {
            return null;
        }
        heapBytes -= model.heapBytes();
        byte[] summary = model.pool.summary();
        heapBytes += model.heapBytes();
        return summary;
    }

    private <T> T use(
            Campaigns.Running running, long generation, @Nullable Cell cell, Function<CampaignModel, T> action) {
        CampaignModel model = model(running, generation);
        heapBytes -= model.heapBytes();
        T result = action.apply(model);
        heapBytes += model.heapBytes();
        if (cell != null) {
            recent.computeIfAbsent(new Key(model, cell), key -> key);
        }
        trim();
        return result;
    }

    private CampaignModel model(Campaigns.Running running, long generation) {
        String campaign = running.campaign().name();

        StatisticsKeys keys = new StatisticsKeys(campaign, generation, running.layout());
        boolean journaled = running.campaign().policy() instanceof AdaptivePolicy && !upgraded.getAsBoolean();
        CampaignModel model = models.get(campaign);
        if (model == null
                || !model.campaign.equals(running.campaign())
                || !model.keys.equals(keys)
                || model.journaled != journaled) {
            unload(campaign);
            model = new CampaignModel(
                    running.campaign(), keys, journaled, new StoredStatistics(keys, this::read, partition, partitions));
            models.put(campaign, model);
            heapBytes += model.heapBytes();
        }
        return model;
    }

    private List<KeyValue<Bytes, byte[]>> read(KeyRange keys, int limit) {
        List<KeyValue<Bytes, byte[]>> entries = keys.read(store, limit);
        entriesRead += entries.size();
        return entries;
    }

    /** Saves a campaign's pool and learners, and takes them off the heap. */
    void unload(String campaign) {
        CampaignModel model = models.get(campaign);
        if (model != null) {
            flush();
            models.remove(campaign);
            recent.keySet().removeIf(key -> key.model().equals(model));
            heapBytes -= model.heapBytes();
        }
    }

    /** Evicts down to its share, which shrinks when the process gets more tasks. The latest learner stays, however large. */
    public void trim() {
        while (heapBytes > memory.share() && recent.size() > 1) {
            Key oldest = recent.keySet().iterator().next();
            if (!oldest.model().isSaved(oldest.cell())) {
                flush();
            }
            recent.remove(oldest);
            heapBytes -= oldest.model().heapBytes();
            oldest.model().evict(oldest.cell());
            heapBytes += oldest.model().heapBytes();
        }
        if (heapBytes > memory.share()) {
            List.copyOf(models.values()).stream()
                    .filter(CampaignModel::isEmpty)
                    .forEach(model -> unload(model.keys.campaign()));
        }
    }

    /** In one write, so that the store never holds half of a change. */
    public void flush() {
        List<KeyValue<Bytes, byte[]>> writes = new ArrayList<>();
        for (CampaignModel model : models.values()) {
            heapBytes -= model.heapBytes();
            model.save((key, value) -> writes.add(KeyValue.pair(key, value)));
            heapBytes += model.heapBytes();
        }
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
