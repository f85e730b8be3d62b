package dev.nudge.bandit.internal.uniform;

import dev.nudge.bandit.Allowed;
import dev.nudge.bandit.Arm;
import dev.nudge.bandit.Axis;
import dev.nudge.bandit.Box;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** The paper's ψ-cover of a box: the centres of equal squares, numbered with the last axis changing fastest. */
public final class ArmGrid implements Cover {
    static final int MAX_ARMS = 250_000;

    private final List<Axis> axes;
    private final double[][] values;
    private final int size;

    public ArmGrid(Box box, int perAxis) {
        axes = box.axes();
        double count = 1;
        for (Axis axis : axes) {
            count *= Math.min(perAxis, axis.levels());
        }
        if (count > MAX_ARMS) {
            throw new IllegalArgumentException(String.format(
                    Locale.ROOT,
                    "this makes %,.0f arms a cell, and the limit is %,d; use a larger psi or a shorter horizon",
                    count,
                    MAX_ARMS));
        }

        values = axes.stream().map(axis -> centres(axis, perAxis)).toArray(double[][]::new);
        size = Arrays.stream(values).mapToInt(centres -> centres.length).reduce(1, (a, b) -> a * b);
    }

    /** An axis with no more steps than intervals keeps every step. */
    private static double[] centres(Axis axis, int perAxis) {
        double[] centres = new double[(int) Math.min(perAxis, axis.levels())];
        Arrays.setAll(centres, i -> axis.levels() <= perAxis ? axis.level(i) : axis.fromUnit((i + 0.5) / perAxis));
        // On a log scale, several intervals may share one of the lowest steps.
        return axis.log() ? Arrays.stream(centres).distinct().toArray() : centres;
    }

    @Override
    public int size() {
        return size;
    }

    @Override
    public boolean isPlayable(int number, Allowed allowed) {
        return !allowed.isBounded() || number(arm(number, allowed)) == number;
    }

    @Override
    public Arm arm(int number, Allowed allowed) {
        double[] point = point(number, 0);
        Arrays.setAll(point, dim -> allowed.nearest(dim, point[dim]));
        return new Arm(point, null);
    }

    @Override
    public double[] corner(int number, boolean upper) {
        return point(number, upper ? 1 : -1);
    }

    @Override
    public int number(Arm arm) {
        int number = 0;
        for (int i = 0; i < values.length; i++) {
            number = number * values[i].length + nearest(i, arm.values()[i]);
        }
        return number;
    }

    private int nearest(int dim, double value) {
        int found = Arrays.binarySearch(values[dim], value);
        if (found >= 0) {
            return found;
        }
        int above = Math.min(~found, values[dim].length - 1);
        return above > 0 && value < border(dim, above - 1, above) ? above - 1 : above;
    }

    private double border(int dim, int one, int other) {
        double[] centres = values[dim];
        return axes.get(dim).log()
                ? Math.sqrt(centres[one]) * Math.sqrt(centres[other])
                : (centres[one] + centres[other]) / 2;
    }

    /** @param side 0 for the centre of an arm's square, -1 for its low corner and 1 for its high one */
    private double[] point(int number, int side) {
        double[] point = new double[values.length];
        int rest = number;
        for (int i = values.length - 1; i >= 0; i--) {
            int at = rest % values[i].length;
            rest /= values[i].length;
            int next = at + side;
            if (next < 0 || next == values[i].length) {
                point[i] = next < 0 ? axes.get(i).min() : axes.get(i).max();
            } else {
                point[i] = border(i, at, next);
            }
        }
        return point;
    }
}
