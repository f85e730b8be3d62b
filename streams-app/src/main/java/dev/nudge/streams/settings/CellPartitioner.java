package dev.nudge.streams.settings;

import dev.nudge.bandit.campaign.Cell;

/** Says which partition owns a cell. Stored state lies where this put it, so it must never change. */
public final class CellPartitioner {
    private CellPartitioner() {}

    /** Neighbouring squares go to neighbouring partitions, so that even a few cells spread evenly. */
    public static int partition(String campaign, Cell cell, int partitions) {
        return Math.floorMod(31L * campaign.hashCode() + cell.segments().hashCode() + cell.square(), partitions);
    }
}
