package dev.nudge.bandit.catalogue;

import dev.nudge.bandit.Allowed;
import dev.nudge.bandit.internal.SeededRandom;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The items of a catalogue with low ≤ coordinate < high throughout, less those that a request excludes. */
public final class ItemSelection {
    private final ItemIndex index;
    private final double[] low;
    private final double[] high;
    private final @Nullable IntPredicate excluded;

    /** The lowest node that holds them all. */
    private final Branch start;

    /** A node of the index, with the run of items that it holds. */
    private record Branch(int node, int from, int to) {
        boolean isBucket() {
            return to - from <= ItemIndex.BUCKET;
        }

        Branch half(boolean right) {
            int middle = (from + to) >>> 1;
            return right ? new Branch(2 * node + 1, middle, to) : new Branch(2 * node, from, middle);
        }
    }

    ItemSelection(ItemIndex index, double[] low, double[] high) {
        this(index, low, high, null, new Branch(1, 0, index.size()));
    }

    private ItemSelection(ItemIndex index, double[] low, double[] high, @Nullable IntPredicate excluded, Branch above) {
        this.index = index;
        this.low = low;
        this.high = high;
        this.excluded = excluded;
        Branch branch = above;
        while (!branch.isBucket()) {
            boolean rightOnly = overlap(branch.half(false)) == 0;
            if (!rightOnly && overlap(branch.half(true)) > 0) {
                break;
            }
            branch = branch.half(rightOnly);
        }
        this.start = branch;
    }

    /** Those that lie in a smaller box. */
    ItemSelection inside(double[] innerLow, double[] innerHigh) {
        return new ItemSelection(index, innerLow, innerHigh, excluded, start);
    }

    /** Those that a request allows. */
    public ItemSelection within(Allowed allowed, Catalogue catalogue) {
        double[] innerLow = low.clone();
        double[] innerHigh = high.clone();
        for (int dim = 0; dim < low.length - 1; dim++) {
            innerLow[dim] = Math.max(low[dim], allowed.min(dim));
            innerHigh[dim] = Math.min(high[dim], Math.nextUp(allowed.max(dim)));
        }
        IntPredicate isExcluded =
                allowed.excludedItems().isEmpty() ? null : item -> allowed.excludes(catalogue.id(item));
        return new ItemSelection(index, innerLow, innerHigh, isExcluded, start);
    }

    public boolean contains(int item) {
        return isInBox(item) && (excluded == null || !excluded.test(item));
    }

    /** Its first item in the order of the index, or {@link ItemIndex#NONE}. */
    public int first() {
        return first(start);
    }

    private int first(Branch branch) {
        double overlap = overlap(branch);
        if (overlap > 0 && overlap < 1 && !branch.isBucket()) {
            int item = first(branch.half(false));
            return item != ItemIndex.NONE ? item : first(branch.half(true));
        }
        for (int item = branch.from(); overlap > 0 && item < branch.to(); item++) {
            if ((overlap == 1 && excluded == null) || contains(item)) {
                return item;
            }
        }
        return ItemIndex.NONE;
    }

    /** A random item, or {@link ItemIndex#NONE}. All have roughly the same chance, which {@link #chance} gives exactly. */
    public int any(SeededRandom random) {
        return any(start, overlap(start), random);
    }

    private int any(Branch branch, double overlap, SeededRandom random) {
        if (overlap == 0) {
            return ItemIndex.NONE;
        }
        if (overlap == 1 && excluded == null) {
            return branch.from() + random.below(branch.to() - branch.from());
        }
        if (branch.isBucket()) {
            int members = members(branch);
            for (int skip = random.below(Integer.bitCount(members)); skip > 0; skip--) {
                members &= members - 1;
            }
            return members == 0 ? ItemIndex.NONE : branch.from() + Integer.numberOfTrailingZeros(members);
        }
        double left = overlap(branch.half(false));
        double right = overlap(branch.half(true));
        boolean toRight = right > 0 && (left == 0 || random.next() * (left + right) >= left);
        int item = any(branch.half(toRight), toRight ? right : left, random);
        return item != ItemIndex.NONE ? item : any(branch.half(!toRight), toRight ? left : right, random);
    }

    /** The chance that {@link #any} gives an item: the product of the turns that lead to it. */
    public double chance(int item) {
        if (!contains(item)) {
            return 0;
        }
        double chance = 1;
        Branch branch = start;
        double overlap = overlap(branch);
        while (overlap < 1 || excluded != null) {
            if (branch.isBucket()) {
                return chance / Integer.bitCount(members(branch));
            }
            boolean right = item >= branch.half(true).from();
            Branch other = branch.half(!right);
            branch = branch.half(right);
            overlap = overlap(branch);
            // A draw that finds the other half empty comes back to this one.
            chance *= first(other) == ItemIndex.NONE ? 1 : overlap / (overlap + overlap(other));
        }
        return chance / (branch.to() - branch.from());
    }

    /** How many items its box holds, excluded or not. It visits every bucket on the box's sides. */
    public int countInBox() {
        return Integer.MAX_VALUE - 1 - skip(start, Integer.MAX_VALUE - 1);
    }

    /** The item of its box with this rank, counted from 0, excluded or not. Negative if there is none. */
    public int inBox(int rank) {
        return ~skip(start, rank);
    }

    /** All items of its box if there are at most so many, and otherwise none. */
    int[] allIfAtMost(int most) {
        return IntStream.range(0, inBox(most) < 0 ? countInBox() : 0)
                .map(this::inBox)
                .toArray();
    }

    /** Passes over so many items of the box. Returns how many remain to pass, or else ~(the item after them). */
    private int skip(Branch branch, int items) {
        double overlap = overlap(branch);
        if (overlap == 0 || items < 0) {
            return items;
        }
        if (overlap == 1) {
            int size = branch.to() - branch.from();
            return items < size ? ~(branch.from() + items) : items - size;
        }
        if (!branch.isBucket()) {
            return skip(branch.half(true), skip(branch.half(false), items));
        }
        int left = items;
        for (int item = branch.from(); item < branch.to(); item++) {
            if (isInBox(item) && left-- == 0) {
                return ~item;
            }
        }
        return left;
    }

    /** One bit for each item of a bucket. */
    private int members(Branch bucket) {
        int members = 0;
        for (int item = bucket.from(); item < bucket.to(); item++) {
            members |= contains(item) ? 1 << (item - bucket.from()) : 0;
        }
        return members;
    }

    private boolean isInBox(int item) {
        boolean within = true;
        for (int dim = 0; dim < low.length; dim++) {
            double value = index.coordinate(item, dim);
            within &= value >= low[dim] && value < high[dim];
        }
        return within;
    }

    private double overlap(Branch branch) {
        return index.overlap(branch.node(), low, high);
    }
}
