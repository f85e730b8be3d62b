package dev.nudge.bandit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The arms that one request may be given. It is immutable, and holds at least one arm of the space it was made for. */
public final class Allowed {
    /** Every arm of any space. */
    public static final Allowed ALL = new Allowed(new double[0], new double[0], Set.of());

    /** Both are empty if no dimension is limited. */
    private final double[] min;

    private final double[] max;
    private final Set<String> excludedItems;

    private Allowed(double[] min, double[] max, Set<String> excludedItems) {
        this.min = min;
        this.max = max;
        this.excludedItems = excludedItems;
    }

    /**
     * @param armMin with {@code armMax}, bounds by dimension, both included. In a catalogue they bind the features.
     * @param excludedItems those that the space does not have are ignored
     * @throws IllegalArgumentException naming the field, if a bound is unusable or nothing is allowed
     */
    public static Allowed of(
            ArmSpace arms, Map<String, Double> armMin, Map<String, Double> armMax, Collection<String> excludedItems) {
        boolean bounded = !armMin.isEmpty() || !armMax.isEmpty();
        boolean excludes = !excludedItems.isEmpty() && !(arms instanceof Box);
        if (!bounded && !excludes) {
            return ALL;
        }
        double[] min = bounded ? bounds(arms, "armMin", armMin, Double.NEGATIVE_INFINITY) : ALL.min;
        double[] max = bounded ? bounds(arms, "armMax", armMax, Double.POSITIVE_INFINITY) : ALL.max;
        for (int dim = 0; dim < min.length; dim++) {
            narrow(arms.axes().get(dim), dim, min, max);
        }
        Allowed allowed = new Allowed(min, max, excludes ? new HashSet<>(excludedItems) : Set.of());
        if (!arms.hasAny(allowed)) {
            throw new IllegalArgumentException(
                    !bounded
                            ? "excludedItems leaves no item"
                            : excludes
                                    ? "armMin, armMax and excludedItems leave no item"
                                    : "armMin and armMax leave no item");
        }
        return allowed;
    }

    /** Whether any dimension is limited. */
    public boolean isBounded() {
        return min.length > 0;
    }

    /** The lowest allowed value, on a step if the axis has them. Negative infinity unless {@link #isBounded}. */
    public double min(int dim) {
        return isBounded() ? min[dim] : Double.NEGATIVE_INFINITY;
    }

    public double max(int dim) {
        return isBounded() ? max[dim] : Double.POSITIVE_INFINITY;
    }

    public Set<String> excludedItems() {
        return Collections.unmodifiableSet(excludedItems);
    }

    public boolean excludes(String item) {
        return !excludedItems.isEmpty() && excludedItems.contains(item);
    }

    public boolean contains(Arm arm) {
        for (int dim = 0; dim < min.length; dim++) {
            if (!(arm.values()[dim] >= min[dim] && arm.values()[dim] <= max[dim])) {
                return false;
            }
        }
        return arm.item() == null || !excludes(arm.item());
    }

    /** The value within the bounds that is nearest to any value. */
    public double nearest(int dim, double value) {
        return isBounded() ? Math.max(min[dim], Math.min(max[dim], value)) : value;
    }

    private static double[] bounds(ArmSpace arms, String field, Map<String, Double> given, double none) {
        List<String> names = arms.axes().stream().map(Axis::name).toList();
        double[] bounds = new double[names.size()];
        Arrays.fill(bounds, none);
        given.forEach((name, value) -> {
            if (!names.contains(name)) {
                throw new IllegalArgumentException(field + "." + name + " is no dimension of the arms; "
                        + (names.isEmpty()
                                ? "these items have none, so use excludedItems"
                                : "they have " + String.join(", ", names)));
            }
            if (value != null && !Double.isFinite(value)) {
                throw new IllegalArgumentException(field + "." + name + " is not a finite number");
            }
            bounds[names.indexOf(name)] = value == null ? none : value;
        });
        return bounds;
    }

    /** Moves one dimension's bounds inwards, to values that the axis has. */
    private static void narrow(Axis axis, int dim, double[] min, double[] max) {
        double low = Math.max(min[dim], axis.min());
        double high = Math.min(max[dim], axis.max());
        boolean any = low <= high;
        if (any && axis.step() > 0) {
            long first = axis.nearestLevel(low);
            long last = axis.nearestLevel(high);
            first += axis.level(first) < low ? 1 : 0;
            last -= axis.level(last) > high ? 1 : 0;
            any = first <= last;
            low = axis.level(first);
            high = axis.level(last);
        }
        if (!any) {
            List<String> given = new ArrayList<>();
            if (Double.isFinite(min[dim])) {
                given.add("armMin." + axis.name() + " " + Axis.plain(min[dim]));
            }
            if (Double.isFinite(max[dim])) {
                given.add("armMax." + axis.name() + " " + Axis.plain(max[dim]));
            }
            throw new IllegalArgumentException(String.join(" with ", given) + " allows no value of " + axis);
        }
        min[dim] = low;
        max[dim] = high;
    }
}
