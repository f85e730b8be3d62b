package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.Allowed;
import dev.nudge.bandit.Arm;
import dev.nudge.bandit.internal.SeededRandom;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** A box of arms, in the coordinates of its rulers. It has no extent on a dimension where one value alone is allowed. */
record BoxArms(Ruler[] rulers, double[] low, double[] high, Allowed allowed) implements ArmSet {

    /** The allowed part of a box, or null if there is none. */
    static @Nullable BoxArms of(Ruler[] rulers, double[] low, double[] high, Allowed allowed) {
        if (!allowed.isBounded()) {
            return new BoxArms(rulers, low, high, allowed);
        }
        double[] from = new double[low.length];
        double[] to = new double[low.length];
        for (int dim = 0; dim < low.length; dim++) {
            double lowest = rulers[dim].lowest(allowed, dim);
            double highest = rulers[dim].highest(allowed, dim);
            boolean point = highest == lowest;
            from[dim] = Math.max(low[dim], lowest);
            to[dim] = Math.min(high[dim], highest);
            boolean holdsPoint = low[dim] <= lowest && (lowest < high[dim] || high[dim] == 1);
            if (point ? !holdsPoint : from[dim] >= to[dim]) {
                return null;
            }
        }
        return new BoxArms(rulers, from, to, allowed);
    }

    /** The arms that another set of the same request has too, or null if there are none. */
    @Nullable
    BoxArms shared(BoxArms other) {
        double[] from = new double[low.length];
        double[] to = new double[low.length];
        for (int dim = 0; dim < low.length; dim++) {
            from[dim] = Math.max(low[dim], other.low[dim]);
            to[dim] = Math.min(high[dim], other.high[dim]);
            if (from[dim] >= to[dim] && low[dim] < high[dim]) {
                return null;
            }
        }
        return new BoxArms(rulers, from, to, allowed);
    }

    /** Whether a single value is all that is left of a dimension with no steps. Such arms have no density. */
    boolean isFlat() {
        for (int dim = 0; dim < low.length; dim++) {
            if (low[dim] == high[dim]) {
                return true;
            }
        }
        return false;
    }

    @Override
    public Arm centre() {
        return arm(dim -> coordinate(dim, 0.5));
    }

    @Override
    public Arm draw(Spread spread, SeededRandom random) {
        return arm(dim -> coordinate(dim, spread == Spread.FLAT ? random.next() : (random.next() + random.next()) / 2));
    }

    @Override
    public Arm drawEqually(SeededRandom random) {
        return arm(dim -> low[dim] + random.next() * (high[dim] - low[dim]));
    }

    @Override
    public double chance(Spread spread, Arm arm) {
        double chance = 1;
        for (int dim = 0; dim < low.length; dim++) {
            if (low[dim] == high[dim]) {
                continue;
            }
            double at = rulers[dim].coordinate(arm.values()[dim]);
            if (at < low[dim] || at > high[dim]) {
                return 0;
            }
            if (rulers[dim].hasSteps()) {
                chance *= below(spread, share(dim, at + 0.5)) - below(spread, share(dim, at - 0.5));
            } else {
                chance *= (spread == Spread.FLAT ? 1 : 2 - 4 * Math.abs(share(dim, at) - 0.5)) / (high[dim] - low[dim]);
            }
        }
        return chance;
    }

    @Override
    public double size() {
        double size = 1;
        for (int dim = 0; dim < low.length; dim++) {
            size *= low[dim] == high[dim] ? 1 : high[dim] - low[dim];
        }
        return size;
    }

    /** The chance that a draw falls in the first part of a side. */
    private static double below(Spread spread, double share) {
        return spread == Spread.FLAT ? share : share < 0.5 ? 2 * share * share : 1 - 2 * (1 - share) * (1 - share);
    }

    /** How far along a side a coordinate lies, from 0 to 1. */
    private double share(int dim, double coordinate) {
        double from = rulers[dim].place(low[dim]);
        return (rulers[dim].place(coordinate) - from) / (rulers[dim].place(high[dim]) - from);
    }

    private double coordinate(int dim, double share) {
        Ruler ruler = rulers[dim];
        if (!ruler.isUneven()) {
            return low[dim] + share * (high[dim] - low[dim]);
        }
        double from = ruler.place(low[dim]);
        return ruler.coordinateAt(from + share * (ruler.place(high[dim]) - from));
    }

    private Arm arm(IntToDoubleFunction coordinates) {
        double[] values = new double[low.length];
        for (int dim = 0; dim < values.length; dim++) {
            double last = rulers[dim].hasSteps() ? high[dim] - 1 : high[dim];
            values[dim] = allowed.nearest(
                    dim, rulers[dim].value(Bounds.between(coordinates.applyAsDouble(dim), low[dim], last)));
        }
        return new Arm(values, null);
    }
}
