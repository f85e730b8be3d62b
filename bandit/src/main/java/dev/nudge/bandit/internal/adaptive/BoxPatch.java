package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.Allowed;
import dev.nudge.bandit.Arm;
import dev.nudge.bandit.Axis;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A part of a box, in the coordinates of its rulers. */
record BoxPatch(Ruler[] rulers, double[] low, double[] high) implements Patch {
    /** Finer than any reward could tell, and coarse enough for an arm's values to lead back to their patch. */
    private static final double NARROWEST = 0x1p-20;

    BoxPatch(Ruler[] rulers) {
        this(
                rulers,
                new double[rulers.length],
                Arrays.stream(rulers).mapToDouble(Ruler::length).toArray());
    }

    @Override
    public int dims() {
        return low.length;
    }

    @Override
    public long heapBytes() {
        return 80 + 16L * low.length;
    }

    @Override
    public double[] coordinates(Arm arm) {
        double[] coordinates = new double[low.length];
        for (int dim = 0; dim < low.length; dim++) {
            coordinates[dim] = rulers[dim].coordinate(arm.values()[dim]);
        }
        return coordinates;
    }

    @Override
    public boolean isEmpty() {
        return false;
    }

    @Override
    public double cut(int dim) {
        Ruler ruler = rulers[dim];
        if (high[dim] - low[dim] <= (ruler.hasSteps() ? 1 : NARROWEST)) {
            return Double.NaN;
        }
        if (ruler.isUneven()) {
            double middle = ruler.coordinateAt((ruler.place(low[dim]) + ruler.place(high[dim])) / 2);
            return Bounds.between(Math.rint(middle), low[dim] + 1, high[dim] - 1);
        }
        double middle = (low[dim] + high[dim]) / 2;
        return ruler.hasSteps() ? Math.floor(middle) : middle;
    }

    @Override
    public double share(int dim) {
        return rulers[dim].place(high[dim]) - rulers[dim].place(low[dim]);
    }

    @Override
    public boolean spans(int dim, double cut) {
        return cut == cut(dim);
    }

    @Override
    public Patch half(int dim, double cut, boolean upper) {
        double[] moved = (upper ? low : high).clone();
        moved[dim] = cut;
        return upper ? new BoxPatch(rulers, moved, high) : new BoxPatch(rulers, low, moved);
    }

    @Override
    public double offset(int dim, double coordinate) {
        if (rulers[dim].isUneven()) {
            return offsetBetween(dim, coordinate - 0.5, coordinate + 0.5);
        }
        return (coordinate - low[dim]) / (high[dim] - low[dim]) - 0.5;
    }

    @Override
    public double offsetOfHalf(int dim, boolean upper) {
        return offsetBetween(dim, cut(dim), upper ? high[dim] : low[dim]);
    }

    @Override
    public double offsetOfAllowed(int dim, Allowed allowed) {
        double from = Math.max(low[dim], rulers[dim].lowest(allowed, dim));
        double to = Math.min(high[dim], rulers[dim].highest(allowed, dim));
        return from == low[dim] && to == high[dim] ? 0 : offsetBetween(dim, from, to);
    }

    private double offsetBetween(int dim, double one, double other) {
        Ruler ruler = rulers[dim];
        return ((ruler.place(one) + ruler.place(other)) / 2 - ruler.place(low[dim])) / share(dim) - 0.5;
    }

    @Override
    public double[] across(int dim, boolean upper) {
        double[] point = new double[low.length];
        for (int i = 0; i < point.length; i++) {
            point[i] = (low[i] + high[i]) / 2;
        }
        point[dim] = upper ? high[dim] : Math.nextDown(low[dim]);
        return point;
    }

    @Override
    public @Nullable ArmSet within(Allowed allowed) {
        return BoxArms.of(rulers, low, high, allowed);
    }

    @Override
    public double[] corner(boolean upper) {
        double[] corner = (upper ? high : low).clone();
        Arrays.setAll(corner, dim -> border(rulers[dim].axis(), corner[dim]));
        return corner;
    }

    /** Borders lie halfway between steps, so that patches tile the box. */
    private static double border(Axis axis, double coordinate) {
        if (axis.step() == 0) {
            return axis.fromUnit(coordinate);
        }
        return (long) coordinate == axis.levels()
                ? axis.max()
                : axis.min() + Math.max(0, coordinate - 0.5) * axis.step();
    }
}
