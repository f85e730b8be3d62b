package dev.nudge.streams.learning;

import dev.nudge.bandit.Learner;
import dev.nudge.bandit.Policy;
import dev.nudge.bandit.campaign.Cell;
import dev.nudge.streams.store.ByteReader;
import dev.nudge.streams.store.ByteWriter;
import dev.nudge.streams.store.KeyRange;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;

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

    /** The cell that a key belongs to. */
    public Cell cell(Bytes key) {
        byte[] rest = Arrays.copyOfRange(key.get(), prefix().bytes().length, key.get().length);
        ByteReader in = new ByteReader("a statistics key", rest);
        return new Cell(in.texts(), (int) in.fixed(Integer.BYTES));
    }

    /** Builds a cell's learner from all of its entries. */
    public static Learner restore(Policy policy, List<KeyValue<Bytes, byte[]>> entries) {
        Learner learner = policy.learner();
        for (KeyValue<Bytes, byte[]> entry : entries) {
            byte[] key = entry.key.get();
            learner.restore(ByteBuffer.wrap(key).getLong(key.length - Long.BYTES), entry.value);
        }
        return learner;
    }

    private static ByteWriter generation(String campaign, long generation) {
        return new ByteWriter().text(campaign).fixed(generation, Integer.BYTES);
    }

    private ByteWriter prefix() {
        return generation(campaign, generation).fixed(layout, Long.BYTES);
    }

    private ByteWriter prefix(Cell cell) {
        return prefix().texts(cell.segments()).fixed(cell.square(), Integer.BYTES);
    }
}
