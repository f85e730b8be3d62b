package dev.nudge.streams.settings;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Cell;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.apache.kafka.common.utils.Utils;

/** Says which partition owns a cell. Stored state lies where this put it, so it must never change. */
public final class CellPartitioner {
    private CellPartitioner() {}

    /** The partitions that own a cell of a campaign. */
    public static BitSet partitionsOf(Campaign campaign, int partitions) {
        List<List<String>> segments = List.copyOf(campaign.contexts().segments().values());
        BitSet owners = new BitSet();
        for (int number = 0; number < campaign.grid().cells() && owners.cardinality() < partitions; number++) {
            List<String> values = new ArrayList<>();
            int rest = number;
            for (List<String> choices : segments) {
                values.add(choices.get(rest % choices.size()));
                rest /= choices.size();
            }
            int home = partition(campaign.name(), new Cell(values, rest), partitions);
            for (int shard = 0; shard < Math.min(campaign.options().shards(), partitions); shard++) {
                owners.set((home + shard) % partitions);
            }
        }
        return owners;
    }

    /** A cell's shards lie in the partitions that follow its own, and the eventId picks one, so that retries stay together. */
    public static int partition(String campaign, Cell cell, String eventId, int shards, int partitions) {
        int shard = shards == 1
                ? 0
                : Utils.toPositive(Utils.murmur2(eventId.getBytes(UTF_8))) % Math.min(shards, partitions);
        return (partition(campaign, cell, partitions) + shard) % partitions;
    }

    /** Which of a cell's shards a partition holds. */
    public static int shard(String campaign, Cell cell, int partition, int partitions) {
        return Math.floorMod(partition - partition(campaign, cell, partitions), partitions);
    }

    /** The partition of a cell's first shard. Neighbouring squares go to neighbouring partitions, so that even a few cells spread evenly. */
    public static int partition(String campaign, Cell cell, int partitions) {
        return Math.floorMod(31L * campaign.hashCode() + cell.segments().hashCode() + cell.square(), partitions);
    }
}
