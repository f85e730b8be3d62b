package dev.nudge.bandit.internal.uniform;

import dev.nudge.bandit.Allowed;
import dev.nudge.bandit.Arm;
import dev.nudge.bandit.catalogue.Catalogue;
import dev.nudge.bandit.catalogue.ItemIndex;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The occupied squares of the ψ-grid over a catalogue, each with the item nearest its centre. The grid lies over each
 * feature's ranks, so a skewed feature does not crowd most items into one interval.
 */
public final class ItemGrid {
    /** The interval that a square takes on each feature. */
    record Square(int[] intervals) implements Comparable<Square> {
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Square square && Arrays.equals(intervals, square.intervals);
        }

        @Override
        public int hashCode() {
            return Arrays.hashCode(intervals);
        }

        @Override
        public int compareTo(Square other) {
            return Arrays.compare(intervals, other.intervals);
        }
    }

    private record Candidate(int item, double distance) {}

    private final Catalogue catalogue;
    private final int perAxis;
    private final double[][] sorted;
    private final Map<Square, Candidate> representatives = new HashMap<>();
    private final List<Square> occupied;

    public ItemGrid(Catalogue catalogue, int perAxis) {
        this.catalogue = catalogue;
        this.perAxis = perAxis;
        ItemIndex index = catalogue.index();
        int features = catalogue.axes().size();
        sorted = new double[features][catalogue.size()];
        for (int i = 0; i < features; i++) {
            int feature = i;
            Arrays.setAll(sorted[feature], item -> index.coordinate(item, feature));
            Arrays.sort(sorted[feature]);
        }
        Comparator<Candidate> nearestFirst = Comparator.comparingDouble(Candidate::distance)
                .thenComparingDouble(candidate -> index.coordinate(candidate.item(), features));
        for (int item = 0; item < catalogue.size(); item++) {
            double[] place = place(index.features(item));
            double distance = 0;
            for (double along : place) {
                distance += (along % 1 - 0.5) * (along % 1 - 0.5);
            }
            representatives.merge(
                    squareAt(place), new Candidate(item, distance), (a, b) -> nearestFirst.compare(a, b) <= 0 ? a : b);
            if (representatives.size() > ArmGrid.MAX_ARMS) {
                throw new IllegalArgumentException(String.format(
                        Locale.ROOT,
                        "this makes more than the limit of %,d arms a cell; use a larger psi or a shorter horizon",
                        ArmGrid.MAX_ARMS));
            }
        }
        occupied = new ArrayList<>(representatives.keySet());
        occupied.sort(null);
    }

    int features() {
        return sorted.length;
    }

    /** In order, with the last feature changing fastest. */
    public List<Square> occupied() {
        return occupied;
    }

    /** The square of any features, whether an item has them or not. */
    Square square(double[] features) {
        return squareAt(place(features));
    }

    /** The item nearest the centre, or if that is not allowed, another. Null for a square with no allowed item. */
    @Nullable
    Arm representative(Square square, Allowed allowed) {
        Candidate candidate = representatives.get(square);
        Arm usual = candidate == null ? null : catalogue.item(candidate.item());
        if (usual == null || allowed.contains(usual)) {
            return usual;
        }
        int other = catalogue
                .between(start(square, 0), start(square, 1))
                .within(allowed, catalogue)
                .first();
        return other == ItemIndex.NONE ? null : catalogue.item(other);
    }

    /** For each feature, the lowest value that an item has in the square's interval, or in one so many further on. */
    private double[] start(Square square, int further) {
        double[] start = new double[sorted.length];
        for (int i = 0; i < start.length; i++) {
            int low = 0;
            int high = catalogue.size();
            while (low < high) {
                int middle = (low + high) >>> 1;
                if (place(i, sorted[i][middle]) < square.intervals()[i] + further) {
                    low = middle + 1;
                } else {
                    high = middle;
                }
            }
            start[i] = low < catalogue.size() ? sorted[i][low] : Double.POSITIVE_INFINITY;
        }
        return start;
    }

    double[] corner(Square square, boolean upper) {
        double[] corner = new double[sorted.length];
        Arrays.setAll(corner, i -> {
            long rank = (square.intervals()[i] + (upper ? 1L : 0)) * catalogue.size() / perAxis;
            return sorted[i][(int) Math.min(rank, catalogue.size() - 1)];
        });
        return corner;
    }

    private Square squareAt(double[] place) {
        int[] intervals = new int[place.length];
        Arrays.setAll(intervals, i -> Math.min(perAxis - 1, (int) place[i]));
        return new Square(intervals);
    }

    /** Each feature's rank, from 0 to the number of intervals. Equal values share their middle rank. */
    private double[] place(double[] features) {
        double[] place = new double[sorted.length];
        Arrays.setAll(place, i -> place(i, features[i]));
        return place;
    }

    private double place(int feature, double value) {
        int ranks = countBelow(sorted[feature], value) + countBelow(sorted[feature], Math.nextUp(value));
        return ranks / 2.0 / catalogue.size() * perAxis;
    }

    private static int countBelow(double[] sorted, double value) {
        int low = 0;
        int high = sorted.length;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (sorted[middle] < value) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }
}
