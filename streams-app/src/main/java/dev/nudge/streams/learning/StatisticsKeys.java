package dev.nudge.streams.learning;

import dev.nudge.bandit.campaign.Cell;
import dev.nudge.streams.store.ByteReader;
import dev.nudge.streams.store.ByteWriter;
import dev.nudge.streams.store.KeyRange;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.apache.kafka.common.utils.Bytes;

/** Where one generation of a campaign keeps what its cells have learned. */
public record StatisticsKeys(String campaign, long generation, long layout) {
    /** The keys of every generation before this one. */
    public static KeyRange before(String campaign, long generation) {
        return new KeyRange(
                generation(campaign, 0).key(), generation(campaign, generation).key());
    }

    public KeyRange allCells() {
        return KeyRange.startingWith(prefix());
    }

    public KeyRange entries(Cell cell) {
        return KeyRange.startingWith(prefix(cell));
    }

    public Bytes key(Cell cell, long entry) {
        return prefix(cell).fixed(entry, Long.BYTES).key();
    }

    /** The pool's entries have a layout of their own, so that the first release does not take them for a cell. */
    KeyRange poolEntries() {
        return KeyRange.startingWith(poolPrefix());
    }

    public Bytes poolKey(long entry) {
        return poolPrefix().fixed(entry, Long.BYTES).key();
    }

    /** Where each cell's {@link UpgradeJournal} lies. */
    public StatisticsKeys journal() {
        return new StatisticsKeys(campaign, generation, layout ^ 2);
    }

    /** Where it is noted how often a row of history has taught. */
    public Bytes rowKey(long digest) {
        return generation(campaign, generation)
                .fixed(layout ^ 3, Long.BYTES)
                .fixed(digest, Long.BYTES)
                .key();
    }

    /** The number that ends a key. */
    static long entry(Bytes key) {
        return ByteBuffer.wrap(key.get()).getLong(key.get().length - Long.BYTES);
    }

    /** The cell that a key belongs to. */
    public Cell cell(Bytes key) {
        byte[] rest = Arrays.copyOfRange(key.get(), prefix().bytes().length, key.get().length);
        ByteReader in = new ByteReader("a statistics key", rest);
        return new Cell(in.texts(), (int) in.fixed(Integer.BYTES));
    }

    private static ByteWriter generation(String campaign, long generation) {
        return new ByteWriter().text(campaign).fixed(generation, Integer.BYTES);
    }

    private ByteWriter poolPrefix() {
        return generation(campaign, generation).fixed(layout ^ 1, Long.BYTES);
    }

    private ByteWriter prefix() {
        return generation(campaign, generation).fixed(layout, Long.BYTES);
    }

    private ByteWriter prefix(Cell cell) {
        return prefix().texts(cell.segments()).fixed(cell.square(), Integer.BYTES);
    }
}
