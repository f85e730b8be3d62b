package dev.nudge.streams.http.query;

import dev.nudge.bandit.Learner;
import dev.nudge.bandit.Pool;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Cell;
import dev.nudge.streams.learning.StatisticsKeys;
import dev.nudge.streams.learning.StoredStatistics;
import dev.nudge.streams.ledger.Account;
import dev.nudge.streams.settings.Campaigns;
import dev.nudge.streams.settings.CellPartitioner;
import dev.nudge.streams.store.Store;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Copies of what a campaign has learned, for one query. Nothing done to them reaches the pipeline. */
public final class ModelReader {

    private final Campaigns campaigns;
    private final Campaigns.Running running;
    private final ClusterState state;
    private final Map<Integer, StoredStatistics> statistics = new HashMap<>();
    private final Map<Integer, Pool> pools = new HashMap<>();

    public ModelReader(Campaigns campaigns, String name, ClusterState state) {
        this.campaigns = campaigns;
        this.running = campaigns.get(name);
        this.state = state;
    }

    Campaign campaign() {
        return running.campaign();
    }

    int partitions() {
        return campaigns.partitions();
    }

    /** Of its first shard. */
    Learner learner(Cell cell) {
        return learner(CellPartitioner.partition(campaign().name(), cell, partitions()), cell);
    }

    Learner learner(int partition, Cell cell) {
        Pool pool = pools.computeIfAbsent(
                partition, missing -> statistics(partition).pool(campaign()));
        return statistics(partition).learner(pool, cell).learner();
    }

    /** The next cell of a partition that has learned anything; null after the last. */
    @Nullable
    Cell cellAfter(int partition, @Nullable Cell previous) {
        return statistics(partition).cellAfter(previous);
    }

    private StoredStatistics statistics(int partition) {
        return statistics.computeIfAbsent(partition, missing -> {
            byte[] account =
                    state.get(Store.LEDGER, partition, Account.key(campaign().name()));
            long generation = account == null ? 0 : Account.decode(account).generation();
            return new StoredStatistics(
                    new StatisticsKeys(campaign().name(), generation, running.layout()),
                    (keys, limit) -> state.read(Store.STATISTICS, partition, keys, limit),
                    partition,
                    partitions());
        });
    }
}
