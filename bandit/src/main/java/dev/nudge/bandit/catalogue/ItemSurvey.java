package dev.nudge.bandit.catalogue;

import dev.nudge.bandit.internal.SeededRandom;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * How the items in a box are spread, judged from a small sample so that the catalogue's size hardly matters. It goes by
 * ranks, which skewed features do not disturb. The same box and items give the same survey.
 */
public final class ItemSurvey {
    private static final int SAMPLE = 32;

    /**
     * @param values the sample along one dimension, in ascending order
     * @param below how many of them lie below the cut
     */
    private record Spread(double[] values, int below, double cut) {
        static final Spread NONE = new Spread(new double[0], 0, Double.NaN);

        /** A value's rank in the sample. Ties share the middle one. */
        double offset(double value) {
            int lead = 0;
            for (double other : values) {
                lead += (other < value ? 1 : 0) - (other > value ? 1 : 0);
            }
            return lead / (2.0 * SAMPLE);
        }
    }

    private final ItemIndex index;
    private final double[] low;
    private final double[] high;
    private final ItemSelection items;
    private final Spread[] spreads;
    /** Made on first use. It is volatile because all threads share the survey of a whole catalogue. */
    private volatile int @Nullable [] shortlist;

    private int centre;
    private boolean single = true;

    public ItemSurvey(ItemIndex index, double[] low, double[] high) {
        this.index = index;
        this.low = low;
        this.high = high;
        this.items = new ItemSelection(index, low, high);
        this.spreads = new Spread[low.length];
        Arrays.fill(spreads, Spread.NONE);

        SeededRandom random = new SeededRandom(31L * Arrays.hashCode(low) + Arrays.hashCode(high));
        centre = items.any(random);
        if (centre == ItemIndex.NONE) {
            return;
        }
        int[] sample = new int[SAMPLE];
        Arrays.setAll(sample, i -> items.any(random));
        for (int dim = 0; dim < low.length; dim++) {
            // The id tells items apart only when no feature does.
            if (dim < low.length - 1 || single) {
                spreads[dim] = spread(sample, dim, random);
                single &= Double.isNaN(cut(dim));
            }
        }
        for (int item : sample) {
            centre = remoteness(item) < remoteness(centre) ? item : centre;
        }
    }

    /** A typical item, or {@link ItemIndex#NONE} if the box is empty. */
    public int centre() {
        return centre;
    }

    public ItemSelection items() {
        return items;
    }

    /**
     * A fixed sample of its items, with repeats, and with more of them near the centre. Draws from it have chances that
     * are quick to work out. A small box has all of its items in it. The caller must not change it.
     */
    public int[] shortlist() {
        int[] made = shortlist;
        if (made == null) {
            SeededRandom random = new SeededRandom(Arrays.hashCode(low) + 31L * Arrays.hashCode(high));
            IntStream central = IntStream.range(0, SAMPLE).map(i -> nearCentre(random));
            made = IntStream.concat(central, IntStream.of(items.allIfAtMost(SAMPLE)))
                    .toArray();
            shortlist = made;
        }
        return made;
    }

    /** An item from a box that is narrowed by a random amount, which makes the chances fall off evenly to the edges. */
    private int nearCentre(SeededRandom random) {
        if (single) {
            return centre;
        }
        double[] innerLow = low.clone();
        double[] innerHigh = high.clone();
        for (int dim = 0; dim < spreads.length - 1; dim++) {
            double[] values = spreads[dim].values();
            int dropped = (int) ((1 - Math.sqrt(random.next())) * values.length / 2 + 0.5);
            if (dropped > 0) {
                innerLow[dim] = values[dropped - 1];
                innerHigh[dim] = Math.nextUp(values[SAMPLE - dropped]);
            }
        }
        int item = items.inside(innerLow, innerHigh).any(random);
        return item == ItemIndex.NONE ? items.any(random) : item;
    }

    public double[] low() {
        return low;
    }

    public double[] high() {
        return high;
    }

    /** The share of its items that lie in a range, rounded down. */
    public double share(int dim, double from, double to) {
        long inside = Arrays.stream(spreads[dim].values())
                .filter(value -> value >= from && value < to)
                .count();
        return Math.max(0, inside - 1.0) / SAMPLE;
    }

    public double cut(int dim) {
        return spreads[dim].cut();
    }

    public double offset(int dim, double value) {
        return spreads[dim].offset(value);
    }

    public double offsetOfHalf(int dim, boolean upper) {
        return (spreads[dim].below() - (upper ? 0 : SAMPLE)) / (2.0 * SAMPLE);
    }

    /** How far an item's features are from the middle. */
    private double remoteness(int item) {
        double squares = 0;
        for (int dim = 0; dim < spreads.length - 1; dim++) {
            double offset = offset(dim, index.coordinate(item, dim));
            squares += offset * offset;
        }
        return squares;
    }

    private Spread spread(int[] sample, int dim, SeededRandom random) {
        double[] values = new double[SAMPLE];
        Arrays.setAll(values, i -> index.coordinate(sample[i], dim));
        Arrays.sort(values);
        if (values[0] == values[SAMPLE - 1]) {
            values[0] = otherValue(dim, values[0], random);
            Arrays.sort(values);
        }
        // Halfway in value, so that a long tail is cut off for itself, but never so far out that few items go with it.
        int aim = SAMPLE / 8;
        while (aim < SAMPLE - SAMPLE / 8 && values[aim] < (values[0] + values[SAMPLE - 1]) / 2) {
            aim++;
        }
        int below = 0;
        for (int i = 1; i < SAMPLE; i++) {
            if (values[i] > values[i - 1] && (below == 0 || Math.abs(i - aim) < Math.abs(below - aim))) {
                below = i;
            }
        }
        if (below == 0) {
            return Spread.NONE;
        }
        double cut = Math.max(Math.nextUp(values[below - 1]), (values[below - 1] + values[below]) / 2);
        return new Spread(values, below, cut);
    }

    /** A rare value that the sample missed, or the common one if there is no other. */
    private double otherValue(int dim, double common, SeededRandom random) {
        double[] below = high.clone();
        double[] above = low.clone();
        below[dim] = common;
        above[dim] = Math.nextUp(common);
        int item = items.inside(low, below).any(random);
        item = item == ItemIndex.NONE ? items.inside(above, high).any(random) : item;
        return item == ItemIndex.NONE ? common : index.coordinate(item, dim);
    }
}
