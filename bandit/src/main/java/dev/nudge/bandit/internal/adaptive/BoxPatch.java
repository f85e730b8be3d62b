package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.Arm;
import dev.nudge.bandit.Axis;
import dev.nudge.bandit.internal.SeededRandom;
import java.util.Arrays;
import java.util.List;

/** A part of a box. Coordinates run from 0 to 1, except that on an axis with steps, step n covers n to n + 1. */
record BoxPatch(List<Axis> axes, double[] low, double[] high) implements Patch {
    /** Finer than any reward could tell, and coarse enough for an arm's values to lead back to their patch. */
    private static final double NARROWEST = 0x1p-20;

    private static final int[] PRIMES = {2, 3, 5, 7, 11, 13, 17, 19};

    BoxPatch(List<Axis> axes) {
        this(
                axes,
                new double[axes.size()],
                axes.stream().mapToDouble(BoxPatch::length).toArray());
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
            Axis axis = axes.get(dim);
            double value = arm.values()[dim];
            coordinates[dim] =
                    axis.step() == 0 ? axis.toUnit(value) : Math.rint((value - axis.min()) / axis.step()) + 0.5;
        }
        return coordinates;
    }

    @Override
    public boolean isEmpty() {
        return false;
    }

    @Override
    public double cut(int dim) {
        boolean steps = axes.get(dim).step() > 0;
        double middle = (low[dim] + high[dim]) / 2;
        if (high[dim] - low[dim] <= (steps ? 1 : NARROWEST)) {
            return Double.NaN;
        }
        return steps ? Math.floor(middle) : middle;
    }

    @Override
    public double share(int dim) {
        return (high[dim] - low[dim]) / length(axes.get(dim));
    }

    @Override
    public boolean spans(int dim, double cut) {
        return cut == cut(dim);
    }

    @Override
    public Patch half(int dim, double cut, boolean upper) {
        double[] moved = (upper ? low : high).clone();
        moved[dim] = cut;
        return upper ? new BoxPatch(axes, moved, high) : new BoxPatch(axes, low, moved);
    }

    @Override
    public double offset(int dim, double coordinate) {
        return (coordinate - low[dim]) / (high[dim] - low[dim]) - 0.5;
    }

    @Override
    public double offsetOfHalf(int dim, boolean upper) {
        return offset(dim, (cut(dim) + (upper ? high[dim] : low[dim])) / 2);
    }

    @Override
    public double[] across(int dim, boolean upper) {
        double[] point = new double[low.length];
        Arrays.setAll(point, i -> (low[i] + high[i]) / 2);
        point[dim] = upper ? high[dim] : Math.nextDown(low[dim]);
        return point;
    }

    @Override
    public Arm centre() {
        double[] values = new double[low.length];
        for (int dim = 0; dim < low.length; dim++) {
            values[dim] = value(dim, 0.5);
        }
        return new Arm(values, null);
    }

    @Override
    public Arm sample(SeededRandom random) {
        double[] values = new double[low.length];
        for (int dim = 0; dim < low.length; dim++) {
            values[dim] = value(dim, (random.next() + random.next()) / 2);
        }
        return new Arm(values, null);
    }

    /** Multiples of an irrational number leave no wide gap, as random points would. */
    @Override
    public Arm spread(long n) {
        double[] values = new double[low.length];
        Arrays.setAll(values, dim -> value(dim, n * Math.sqrt(PRIMES[dim]) % 1));
        return new Arm(values, null);
    }

    @Override
    public double[] corner(boolean upper) {
        double[] corner = (upper ? high : low).clone();
        Arrays.setAll(corner, dim -> border(axes.get(dim), corner[dim]));
        return corner;
    }

    private static double length(Axis axis) {
        return axis.step() == 0 ? 1 : (double) axis.levels();
    }

    private double value(int dim, double share) {
        Axis axis = axes.get(dim);
        double coordinate = low[dim] + share * (high[dim] - low[dim]);
        return axis.step() == 0 ? axis.fromUnit(coordinate) : axis.level((long) Math.min(coordinate, high[dim] - 1));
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
