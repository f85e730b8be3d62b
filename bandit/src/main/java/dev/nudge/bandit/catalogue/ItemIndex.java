package dev.nudge.bandit.catalogue;

import dev.nudge.bandit.internal.SeededRandom;
import java.util.Arrays;
import java.util.function.ToDoubleBiFunction;

/**
 * A balanced k-d tree over a catalogue's items, in flat arrays. Node n has the children 2n and 2n + 1, holds a run of
 * consecutive items, and knows the smallest box around them.
 */
public final class ItemIndex {
    public static final int NONE = -1;

    static final int BUCKET = 16;
    /** The least chance of a node that a box only touches, as it does when many items share a value. */
    private static final double LEAST_OVERLAP = 0.02;

    private final double[] points;
    private final int width;
    private final int size;
    private final double[] boxes;

    /**
     * Reorders both arrays alike, and keeps the first.
     *
     * @param points for each item in turn, its features and then its id's coordinate
     */
    ItemIndex(double[] points, int width, int[] rows) {
        this.points = points;
        this.width = width;
        this.size = rows.length;
        this.boxes = new double[Integer.highestOneBit(Math.max(1, (size - 1) / BUCKET)) * 4 * 2 * width];
        build(1, 0, size, 0, rows, new SeededRandom(0));
    }

    public double coordinate(int item, int dim) {
        return points[item * width + dim];
    }

    public double[] features(int item) {
        return Arrays.copyOfRange(points, item * width, (item + 1) * width - 1);
    }

    int size() {
        return size;
    }

    /** About what share of a node's items lie in a box. It is 0 or 1 only if that is exact. */
    double overlap(int node, double[] low, double[] high) {
        double share = 1;
        for (int dim = 0; dim < width; dim++) {
            double min = boxes[2 * node * width + dim];
            double max = boxes[(2 * node + 1) * width + dim];
            if (max < low[dim] || min >= high[dim] || low[dim] >= high[dim]) {
                return 0;
            }
            if (min < low[dim] || max >= high[dim]) {
                double part = ((max < high[dim] ? max : high[dim]) - (min > low[dim] ? min : low[dim])) / (max - min);
                share *= LEAST_OVERLAP + (1 - 2 * LEAST_OVERLAP) * part;
            }
        }
        return share;
    }

    int best(ToDoubleBiFunction<double[], double[]> ceiling) {
        return best(1, 0, size, ceiling, new Scored(0, Double.NEGATIVE_INFINITY))
                .item();
    }

    private record Scored(int item, double score) {}

    private Scored best(int node, int from, int to, ToDoubleBiFunction<double[], double[]> ceiling, Scored known) {
        Scored best = known;
        if (to - from <= BUCKET) {
            for (int item = from; item < to; item++) {
                double[] point = features(item);
                double score = ceiling.applyAsDouble(point, point);
                best = score > best.score() ? new Scored(item, score) : best;
            }
            return best;
        }
        int middle = (from + to) >>> 1;
        double left = ceiling.applyAsDouble(corner(2 * node, 0), corner(2 * node, 1));
        double right = ceiling.applyAsDouble(corner(2 * node + 1, 0), corner(2 * node + 1, 1));
        if (left >= right && left > best.score()) {
            best = best(2 * node, from, middle, ceiling, best);
        }
        if (right > best.score()) {
            best = best(2 * node + 1, middle, to, ceiling, best);
        }
        return left < right && left > best.score() ? best(2 * node, from, middle, ceiling, best) : best;
    }

    private double[] corner(int node, int side) {
        return Arrays.copyOfRange(boxes, (2 * node + side) * width, (2 * node + side + 1) * width - 1);
    }

    private void build(int node, int from, int to, int turn, int[] rows, SeededRandom random) {
        int mins = 2 * node * width;
        int maxes = mins + width;
        Arrays.fill(boxes, mins, maxes, Double.POSITIVE_INFINITY);
        Arrays.fill(boxes, maxes, maxes + width, Double.NEGATIVE_INFINITY);
        for (int item = from; item < to; item++) {
            for (int dim = 0; dim < width; dim++) {
                boxes[mins + dim] = Math.min(boxes[mins + dim], coordinate(item, dim));
                boxes[maxes + dim] = Math.max(boxes[maxes + dim], coordinate(item, dim));
            }
        }
        if (to - from <= BUCKET) {
            return;
        }
        // Features take turns. The id's coordinate is cut only when none of them differs.
        int features = width - 1;
        int dim = features;
        for (int i = features - 1; i >= 0; i--) {
            int candidate = (turn + i) % features;
            dim = boxes[mins + candidate] < boxes[maxes + candidate] ? candidate : dim;
        }
        int middle = (from + to) >>> 1;
        select(from, to - 1, middle, dim, rows, random);
        build(2 * node, from, middle, dim + 1, rows, random);
        build(2 * node + 1, middle, to, dim + 1, rows, random);
    }

    /** Hoare's selection: moves lower items before the given rank, and higher ones after it. */
    private void select(int first, int last, int rank, int dim, int[] rows, SeededRandom random) {
        while (first < last) {
            double pivot = coordinate(first + random.below(last - first + 1), dim);
            int i = first;
            int j = last;
            while (i <= j) {
                while (coordinate(i, dim) < pivot) {
                    i++;
                }
                while (coordinate(j, dim) > pivot) {
                    j--;
                }
                if (i <= j) {
                    swap(i++, j--, rows);
                }
            }
            first = j < rank ? i : first;
            last = rank < i ? j : last;
        }
    }

    private void swap(int a, int b, int[] rows) {
        int row = rows[a];
        rows[a] = rows[b];
        rows[b] = row;
        for (int dim = 0; dim < width; dim++) {
            double value = points[a * width + dim];
            points[a * width + dim] = points[b * width + dim];
            points[b * width + dim] = value;
        }
    }
}
