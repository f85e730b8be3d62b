package dev.nudge.streams.settings;

import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Cell;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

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
            owners.set(partition(campaign.name(), new Cell(values, rest), partitions));
        }
        return owners;
    }

    /** Neighbouring squares go to neighbouring partitions, so that even a few cells spread evenly. */
    public static int partition(String campaign, Cell cell, int partitions) {
        return Math.floorMod(31L * campaign.hashCode() + cell.segments().hashCode() + cell.square(), partitions);
    }
}
