package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.Allowed;
import dev.nudge.bandit.Axis;
import java.util.List;

/**
 * Measures along one axis of a box. A <i>place</i> runs from 0 to 1, on the axis's own scale. A <i>coordinate</i> is the
 * same on an axis with no steps, and otherwise step n covers the coordinates from n to n + 1.
 *
 * @param levels zero if the axis has no steps
 */
record Ruler(Axis axis, long levels) {
    /** Limits that are closer than this count as one value, since rounding would hide where an arm lies between them. */
    private static final double POINT = 1e-12;

    static Ruler[] of(List<Axis> axes) {
        return axes.stream()
                .map(axis -> new Ruler(axis, axis.step() == 0 ? 0 : axis.levels()))
                .toArray(Ruler[]::new);
    }

    boolean hasSteps() {
        return levels > 0;
    }

    /** Whether its steps take unequal shares of the places, as they do on a log scale. */
    boolean isUneven() {
        return hasSteps() && axis.log();
    }

    /** The highest coordinate. */
    double length() {
        return hasSteps() ? (double) levels : 1;
    }

    double coordinate(double value) {
        return hasSteps() ? axis.nearestLevel(value) + 0.5 : axis.toUnit(value);
    }

    double value(double coordinate) {
        return hasSteps() ? axis.level(Math.min(levels - 1, (long) coordinate)) : axis.fromUnit(coordinate);
    }

    double place(double coordinate) {
        return isUneven() ? logRatio(coordinate) / logRatio(length()) : coordinate / length();
    }

    double coordinateAt(double place) {
        return isUneven() ? StrictMath.expm1(place * logRatio(length())) * axis.min() / axis.step() : place * length();
    }

    /** Where the allowed coordinates start, and below, where they end. */
    double lowest(Allowed allowed, int dim) {
        return coordinate(allowed.nearest(dim, axis.min())) - (hasSteps() ? 0.5 : 0);
    }

    double highest(Allowed allowed, int dim) {
        double highest = coordinate(allowed.nearest(dim, axis.max())) + (hasSteps() ? 0.5 : 0);
        return highest - lowest(allowed, dim) < POINT ? lowest(allowed, dim) : highest;
    }

    private double logRatio(double coordinate) {
        return StrictMath.log1p(coordinate * axis.step() / axis.min());
    }
}
