package dev.nudge.bandit.internal.uniform;

import dev.nudge.bandit.Allowed;
import dev.nudge.bandit.Arm;
import dev.nudge.bandit.Learner;
import dev.nudge.bandit.internal.StoredEntry;
import dev.nudge.bandit.internal.uniform.ItemGrid.Square;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * One cell's ψ-cover of a catalogue. The grid moves when the catalogue changes, so an arm's number is tied to an
 * anchor: the features of the item that it was first tried with. The arm is then whichever square holds its anchor.
 * The numbers after those of the anchors stand for the occupied squares that may be untried.
 */
public final class ItemCover implements Cover {
    private static final byte VERSION = 1;
    /** Above the keys of the arms' statistics. */
    private static final long FIRST_KEY = 1L << 32;

    private final ItemGrid grid;
    private final List<double[]> anchors = new ArrayList<>();
    /** If a changed grid has two anchors in one square, the first speaks for it. */
    private final Map<Square, Integer> numbers = new HashMap<>();

    private final BitSet dormant = new BitSet();
    /** The first occupied square with no anchor. */
    private int untried;

    private int saved;

    public ItemCover(ItemGrid grid) {
        this.grid = grid;
    }

    @Override
    public int size() {
        return anchors.size() + grid.occupied().size() - untried;
    }

    @Override
    public boolean isPlayable(int number, Allowed allowed) {
        boolean speaks = number < anchors.size() ? !dormant.get(number) : !numbers.containsKey(square(number));
        return speaks && (allowed == Allowed.ALL || grid.representative(square(number), allowed) != null);
    }

    @Override
    public Arm arm(int number, Allowed allowed) {
        return Objects.requireNonNull(grid.representative(square(number), allowed));
    }

    @Override
    public int number(Arm arm) {
        Integer number = numbers.get(grid.square(arm.values()));
        return number != null ? number : add(arm.values().clone());
    }

    @Override
    public double[] corner(int number, boolean upper) {
        return !dormant.get(number)
                ? grid.corner(square(number), upper)
                : anchors.get(number).clone();
    }

    @Override
    public long heapBytes() {
        // Each anchor has its features, its square and an entry in the map.
        return 250 + anchors.size() * (105 + 12L * grid.features());
    }

    @Override
    public void save(Learner.Entries entries) {
        for (; saved < anchors.size(); saved++) {
            ByteBuffer entry =
                    ByteBuffer.allocate(1 + grid.features() * Double.BYTES).put(VERSION);
            Arrays.stream(anchors.get(saved)).forEach(entry::putDouble);
            entries.put(FIRST_KEY + saved, entry.array());
        }
    }

    @Override
    public boolean restore(long key, byte[] value) {
        if (key < FIRST_KEY) {
            return false;
        }
        StoredEntry entry = new StoredEntry("an arm's anchor", key, value, VERSION);
        entry.require(key == FIRST_KEY + anchors.size());
        double[] anchor = new double[grid.features()];
        Arrays.setAll(anchor, i -> entry.value());
        entry.end();
        saved = add(anchor) + 1;
        return true;
    }

    private Square square(int number) {
        return number < anchors.size()
                ? grid.square(anchors.get(number))
                : grid.occupied().get(untried + number - anchors.size());
    }

    private int add(double[] anchor) {
        int number = anchors.size();
        Square square = grid.square(anchor);
        anchors.add(anchor);
        dormant.set(
                number,
                numbers.putIfAbsent(square, number) != null || grid.representative(square, Allowed.ALL) == null);
        while (untried < grid.occupied().size()
                && numbers.containsKey(grid.occupied().get(untried))) {
            untried++;
        }
        return number;
    }
}
