package dev.nudge.streams.http.query;

import dev.nudge.bandit.Learner;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Cell;
import dev.nudge.streams.learning.StatisticsKeys;
import dev.nudge.streams.ledger.Account;
import dev.nudge.streams.settings.Campaigns;
import dev.nudge.streams.settings.CellPartitioner;
import dev.nudge.streams.store.KeyRange;
import dev.nudge.streams.store.Store;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.jspecify.annotations.Nullable;

/** Copies of what a campaign has learned, for one query. Nothing done to them reaches the pipeline. */
public final class ModelReader {

    private final Campaigns campaigns;
    private final Campaigns.Running running;
    private final ClusterState state;
    private final Map<Integer, StatisticsKeys> statistics = new HashMap<>();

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

    Learner learner(Cell cell) {
        int partition = CellPartitioner.partition(campaign().name(), cell, partitions());
        KeyRange keys = statistics(partition).entries(cell);
        return StatisticsKeys.restore(
                campaign().policy(), state.read(Store.STATISTICS, partition, keys, Integer.MAX_VALUE));
    }

    /** The next cell of a partition that has learned anything; null after the last. */
    @Nullable
    Cell cellAfter(int partition, @Nullable Cell previous) {
        StatisticsKeys keys = statistics(partition);
        KeyRange rest = previous == null
                ? keys.allCells()
                : keys.allCells().after(keys.entries(previous).last());
        List<KeyValue<Bytes, byte[]>> first = state.read(Store.STATISTICS, partition, rest, 1);
        return first.isEmpty() ? null : keys.cell(first.get(0).key);
    }

    private StatisticsKeys statistics(int partition) {
        return statistics.computeIfAbsent(partition, missing -> {
            byte[] account =
                    state.get(Store.LEDGER, partition, Account.key(campaign().name()));
            return new StatisticsKeys(
                    campaign().name(),
                    account == null ? 0 : Account.decode(account).generation(),
                    running.layout());
        });
    }
}
