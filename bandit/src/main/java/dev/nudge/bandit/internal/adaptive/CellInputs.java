package dev.nudge.bandit.internal.adaptive;

import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;

/** What a linear model is told about the contexts of one cell. */
final class CellInputs {
    /** Each feature enters through the Legendre polynomials up to this degree. */
    static final int DEGREE = 4;

    private static final double ROOT_3 = Math.sqrt(3);
    private static final double ROOT_5 = Math.sqrt(5);
    private static final double ROOT_7 = Math.sqrt(7);

    /** The keys of the cell's segment values. A feature that the cell leaves out counts as one more such value. */
    final long[] segmentKeys;

    final int intervals;

    /** The cell's interval on each feature. It equals {@code intervals} for a feature that is left out. */
    private final int[] interval;

    /** For a learner in no pool, whose cell is the whole campaign. */
    CellInputs(Settings settings) {
        this(settings, List.of(), 0, 1);
    }

    CellInputs(Settings settings, List<String> segmentValues, int square) {
        this(settings, segmentValues, square, settings.cellsPerAxis());
    }

    private CellInputs(Settings settings, List<String> segmentValues, int square, int intervals) {
        this.intervals = intervals;
        this.interval = new int[settings.features()];
        LongStream.Builder keys = LongStream.builder();
        for (int segment = 0; segment < segmentValues.size(); segment++) {
            keys.add(SegmentTerms.key(segment, segmentValues.get(segment)));
        }
        for (int feature = interval.length - 1, rest = square; feature >= 0; feature--) {
            int count = settings.isOptional(feature) ? intervals + 1 : intervals;
            interval[feature] = rest % count;
            rest /= count;
            if (interval[feature] == intervals) {
                keys.add(SegmentTerms.key(-2 - feature, ""));
            }
        }
        this.segmentKeys = keys.build().toArray();
    }

    /**
     * Writes each feature's polynomials, after the constant at index 0. Each has mean 0 and variance 1 over its range, and
     * those of one feature are uncorrelated. Those of a feature that is left out stay at their mean.
     */
    void polynomials(double[] position, double[] inputs) {
        for (int feature = 0; feature < position.length; feature++) {
            int first = 1 + DEGREE * feature;
            if (interval[feature] == intervals) {
                Arrays.fill(inputs, first, first + DEGREE, 0);
                continue;
            }
            double x = 2 * (interval[feature] + position[feature]) / intervals - 1;
            double square = x * x;
            inputs[first] = ROOT_3 * x;
            inputs[first + 1] = ROOT_5 * (1.5 * square - 0.5);
            inputs[first + 2] = ROOT_7 * (2.5 * square - 1.5) * x;
            inputs[first + 3] = 0.375 * ((35 * square - 30) * square + 3);
        }
    }

    /** The input of the cell's own slope along a feature. */
    static double slope(double position) {
        return ROOT_3 * (2 * position - 1);
    }
}
