package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.Axis;

/** The band along one arm dimension. */
final class BandSide {
    final Axis axis;
    /** Zero if the axis has no steps. */
    final long levels;

    /** The forecast of the best arm. It may lie outside the box. */
    double place;

    double middle;
    double halfWidth;
    /** The mean distance of its arms from the middle. */
    double distance;

    /** {@link Trend#falloff}, and the larger of that and the size of {@link Trend#tilt}. */
    double falloff;

    double slope;

    BandSide(Axis axis) {
        this.axis = axis;
        this.levels = axis.step() == 0 ? 0 : axis.levels();
    }

    /** Takes in the arms within reach of the place, in whole steps if the axis has them. */
    void cover(double reach) {
        double low = Bounds.between(Bounds.between(place, 0, 1) - reach, 0, 1);
        double high = Bounds.between(Bounds.between(place, 0, 1) + reach, 0, 1);
        distance = (high - low) / 4;
        if (levels > 0) {
            long count = level(high) - level(low) + 1;
            distance = ((double) count - (count % 2 == 0 ? 0 : 1.0 / count)) / 4 / levels;
            low = (double) level(low) / levels;
            high = low + (double) count / levels;
        }
        middle = (low + high) / 2;
        halfWidth = (high - low) / 2;
    }

    long level(double at) {
        return Math.min(levels - 1, (long) (at * levels));
    }

    double value(double at) {
        return levels == 0 ? axis.fromUnit(at) : axis.level(level(at));
    }

    double placeOf(double value) {
        return levels == 0 ? axis.toUnit(value) : (Math.rint((value - axis.min()) / axis.step()) + 0.5) / levels;
    }
}
