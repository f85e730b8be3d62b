package dev.nudge.bandit.catalogue;

import dev.nudge.bandit.Allowed;
import dev.nudge.bandit.Arm;
import dev.nudge.bandit.ArmSpace;
import dev.nudge.bandit.Axis;
import dev.nudge.bandit.internal.SeededRandom;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Arms that are items, each with an id and numeric features. It is immutable, and all cells share one. */
public final class Catalogue implements ArmSpace {
    public static final int MAX_ITEMS = 5_000_000;

    private final List<Axis> axes;
    private final String[] ids;

    /** A hash table from ids to their numbers, with linear probing. A slot holds a number plus 1, or 0. */
    private final int[] slots;

    private final ItemIndex index;
    private final ItemSurvey survey;

    /**
     * @param columns for each feature, its value for each id
     * @throws IllegalArgumentException if there are too few or too many items, or an id or value is unusable
     */
    public Catalogue(List<String> features, List<String> ids, double[][] columns) {
        requireFeatures(features);
        if (ids.isEmpty() || ids.size() > MAX_ITEMS) {
            throw new IllegalArgumentException(String.format(
                    Locale.ROOT, "a catalogue holds 1 to %,d items, but there are %,d", MAX_ITEMS, ids.size()));
        }
        if (columns.length != features.size() || Arrays.stream(columns).anyMatch(c -> c.length != ids.size())) {
            throw new IllegalArgumentException("every item needs one value for each feature");
        }
        axes = IntStream.range(0, columns.length)
                .mapToObj(i -> axis(features.get(i), columns[i]))
                .toList();

        int[] rows = rowsByHash(ids);
        int width = columns.length + 1;
        double[] points = new double[rows.length * width];
        for (int i = 0; i < rows.length; i++) {
            for (int feature = 0; feature < columns.length; feature++) {
                points[i * width + feature] = columns[feature][rows[i]] + 0.0;
            }
            points[i * width + columns.length] = idCoordinate(ids.get(rows[i]));
        }
        index = new ItemIndex(points, width, rows);
        survey =
                new ItemSurvey(index, filled(width, Double.NEGATIVE_INFINITY), filled(width, Double.POSITIVE_INFINITY));
        this.ids = Arrays.stream(rows).mapToObj(ids::get).toArray(String[]::new);
        this.slots = new int[rows.length * 3 / 2 + 1];
        for (int number = 0; number < rows.length; number++) {
            slots[slot(this.ids[number])] = number + 1;
        }
    }

    /** Two items with one id. They are numbered from 0, in the order given. */
    public static final class DuplicateIdException extends IllegalArgumentException {
        private static final long serialVersionUID = 1;

        private final int first;
        private final int second;

        DuplicateIdException(String id, int first, int second) {
            super("the id '" + id + "' appears twice");
            this.first = first;
            this.second = second;
        }

        public int first() {
            return first;
        }

        public int second() {
            return second;
        }
    }

    /** Refuses a list of features that no catalogue can have. */
    public static void requireFeatures(List<String> features) {
        if (features.isEmpty() || features.size() > MAX_DIMENSIONS) {
            throw new IllegalArgumentException(
                    "a catalogue needs 1 to " + MAX_DIMENSIONS + " features, but there are " + features.size());
        }
        if (new HashSet<>(features).size() < features.size()) {
            throw new IllegalArgumentException("a feature is listed twice in " + features);
        }
    }

    /** The ranges are those of today's items, so nothing that is stored may depend on them. */
    @Override
    public List<Axis> axes() {
        return axes;
    }

    @Override
    public String layout() {
        return "catalogue of " + axes.stream().map(Axis::name).toList();
    }

    @Override
    public Arm arm(Map<String, Double> values, @Nullable String item) {
        int number = item == null ? ItemIndex.NONE : number(item);
        if (number == ItemIndex.NONE) {
            throw new IllegalArgumentException(
                    item == null ? "the item is missing" : "the item '" + item + "' is not in the catalogue");
        }
        return item(number);
    }

    @Override
    public boolean hasAny(Allowed allowed) {
        return survey.items().within(allowed, this).first() != ItemIndex.NONE;
    }

    /** The number of an id, or {@link ItemIndex#NONE}. */
    public int number(String id) {
        return slots[slot(id)] - 1;
    }

    /** The slot that holds an id, or else the free one where it belongs. */
    private int slot(String id) {
        int slot = (int) (((SeededRandom.mix(id.hashCode()) >>> 32) * slots.length) >>> 32);
        while (slots[slot] != 0 && !ids[slots[slot] - 1].equals(id)) {
            slot = slot + 1 < slots.length ? slot + 1 : 0;
        }
        return slot;
    }

    public int size() {
        return ids.length;
    }

    /**
     * The item with the highest score, found without visiting most of them.
     *
     * @param ceiling given the low and high corners of a box of features, a score that nothing inside exceeds; for a
     *     box that is one point, that point's score
     */
    public Arm best(ToDoubleBiFunction<double[], double[]> ceiling) {
        return item(index.best(ceiling));
    }

    public Arm item(int number) {
        return new Arm(index.features(number), ids[number]);
    }

    public String id(int number) {
        return ids[number];
    }

    /** The items with low ≤ feature < high throughout. */
    public ItemSelection between(double[] low, double[] high) {
        double[] withIdHigh = Arrays.copyOf(high, high.length + 1);
        withIdHigh[high.length] = 1;
        return new ItemSelection(index, Arrays.copyOf(low, low.length + 1), withIdHigh);
    }

    public ItemIndex index() {
        return index;
    }

    /** Of all items. */
    public ItemSurvey survey() {
        return survey;
    }

    /** A last coordinate, from 0 to 1, that tells items with equal features apart. Stored cuts depend on it. */
    public static double idCoordinate(String id) {
        return (SeededRandom.hash(0, id) >>> 11) * 0x1p-53;
    }

    /** An order that hardly depends on the file's, and in which equal ids are close together. */
    private static int[] rowsByHash(List<String> ids) {
        long[] keys = new long[ids.size()];
        Arrays.setAll(keys, row -> (long) (idCoordinate(ids.get(row)) * 0x1p39) << 24 | row);
        Arrays.sort(keys);
        int[] rows = Arrays.stream(keys).mapToInt(key -> (int) key & 0xFFFFFF).toArray();
        int first = -1;
        int second = Integer.MAX_VALUE;
        for (int i = 1; i < rows.length; i++) {
            for (int j = i - 1; j >= 0 && keys[j] >> 24 == keys[i] >> 24 && rows[i] < second; j--) {
                if (ids.get(rows[i]).equals(ids.get(rows[j]))) {
                    first = rows[j];
                    second = rows[i];
                }
            }
        }
        if (first >= 0) {
            throw new DuplicateIdException(ids.get(first), first, second);
        }
        return rows;
    }

    private static double[] filled(int length, double value) {
        double[] array = new double[length];
        Arrays.fill(array, value);
        return array;
    }

    private static Axis axis(String name, double[] values) {
        double min = Arrays.stream(values).min().orElseThrow();
        double max = Arrays.stream(values).max().orElseThrow();
        if (!Double.isFinite(max - min)) {
            throw new IllegalArgumentException("the feature '" + name + "' has a value that is not finite");
        }
        // An axis needs some length, even if all items agree.
        return new Axis(name, min, max > min ? max : min + Math.max(1, Math.abs(min)));
    }
}
