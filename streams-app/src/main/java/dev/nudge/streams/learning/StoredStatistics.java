package dev.nudge.streams.learning;

import dev.nudge.bandit.Learner;
import dev.nudge.bandit.Pool;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Cell;
import dev.nudge.streams.settings.CellPartitioner;
import dev.nudge.streams.store.KeyRange;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.jspecify.annotations.Nullable;

/** Reads what one partition has learned about a campaign, for the pipeline and for queries alike. */
public final class StoredStatistics {
    /** The first entries of a range of the partition's statistics store. */
    public interface Source {
        List<KeyValue<Bytes, byte[]>> read(KeyRange keys, int limit);
    }

    /** @param journal the keys of the journal that it has replayed */
    public record Restored(Learner learner, List<Bytes> journal) {}

    private final StatisticsKeys keys;
    private final Source source;
    private final ToIntFunction<Cell> shard;

    public StoredStatistics(StatisticsKeys keys, Source source, int partition, int partitions) {
        this.shard = cell -> CellPartitioner.shard(keys.campaign(), cell, partition, partitions);
        this.keys = keys;
        this.source = source;
    }

    public Pool pool(Campaign campaign) {
        Pool pool = campaign.policy().pool(campaign.options().shards());
        source.read(keys.poolEntries(), Integer.MAX_VALUE)
                .forEach(entry -> pool.restore(StatisticsKeys.entry(entry.key), entry.value));
        return pool;
    }

    public Restored learner(Pool pool, Cell cell) {
        Learner learner = pool.learner(cell.segments(), cell.square(), shard.applyAsInt(cell));
        source.read(keys.entries(cell), Integer.MAX_VALUE)
                .forEach(entry -> learner.restore(StatisticsKeys.entry(entry.key), entry.value));
        List<KeyValue<Bytes, byte[]>> journal = source.read(keys.journal().entries(cell), Integer.MAX_VALUE);
        journal.forEach(entry -> UpgradeJournal.decode(entry.value).forEach(lesson -> lesson.teach(learner)));
        return new Restored(learner, journal.stream().map(entry -> entry.key).toList());
    }

    /** The next cell that has learned anything; null after the last. */
    public @Nullable Cell cellAfter(@Nullable Cell previous) {
        return Stream.of(keys, keys.journal())
                .flatMap(place -> {
                    KeyRange rest = previous == null
                            ? place.allCells()
                            : place.allCells().after(place.entries(previous).last());
                    return source.read(rest, 1).stream().map(entry -> place.cell(entry.key));
                })
                .min(Comparator.comparing(cell -> keys.entries(cell).first()))
                .orElse(null);
    }
}
