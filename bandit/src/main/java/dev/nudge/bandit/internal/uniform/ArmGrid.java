package dev.nudge.bandit.internal.uniform;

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
        size = (int) count;
        values = axes.stream().map(axis -> centres(axis, perAxis)).toArray(double[][]::new);
    }

    /** An axis with no more steps than intervals keeps every step. */
    private static double[] centres(Axis axis, int perAxis) {
        double[] centres = new double[(int) Math.min(perAxis, axis.levels())];
        Arrays.setAll(centres, i -> axis.levels() <= perAxis ? axis.level(i) : axis.fromUnit((i + 0.5) / perAxis));
        return centres;
    }

    @Override
    public int size() {
        return size;
    }

    @Override
    public Arm arm(int number) {
        return new Arm(point(number, 0), null);
    }

    @Override
    public double[] corner(int number, boolean upper) {
        return point(number, upper ? 1 : -1);
    }

    @Override
    public int number(Arm arm) {
        int number = 0;
        for (int i = 0; i < values.length; i++) {
            int found = Arrays.binarySearch(values[i], arm.values()[i]);
            if (found < 0) {
                throw new IllegalArgumentException(Arrays.toString(arm.values()) + " is not an arm of this grid");
            }
            number = number * values[i].length + found;
        }
        return number;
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
                point[i] = (values[i][at] + values[i][next]) / 2;
            }
        }
        return point;
    }
}
