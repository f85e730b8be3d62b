package dev.nudge.sim.problem;

import static java.util.Objects.requireNonNullElse;

import dev.nudge.bandit.ArmSpace;
import dev.nudge.bandit.Axis;
import dev.nudge.bandit.ContextSpace;
import dev.nudge.bandit.Items;
import dev.nudge.bandit.catalogue.Catalogue;
import java.util.Arrays;
import java.util.List;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** The problems that have a name. */
public final class Problems {
    /** For help texts, which need a constant. */
    public static final String NAMES =
            "linear, ridge, clicks, peaks, price, noisy, clutter, dose, cities, still, jump, wander, tide, rival";

    private Problems() {}

    /**
     * @param contextDims null takes the problem's default, as it does for {@code armDims}
     * @param lipschitz the slope of {@code linear}
     * @throws IllegalArgumentException if there is no such problem, or it cannot have these dimensions
     */
    public static Problem named(
            String name, @Nullable Integer contextDims, @Nullable Integer armDims, double lipschitz) {
        requireWithin("context", contextDims, 0, ContextSpace.MAX_FEATURES);
        requireWithin("arm", armDims, 1, ArmSpace.MAX_DIMENSIONS);
        if (!(lipschitz >= 1e-6 && lipschitz <= 1e6)) {
            throw new IllegalArgumentException(
                    "the Lipschitz constant must be between 0.000001 and 1000000, but is " + lipschitz);
        }
        return switch (name) {
            case "linear" -> new Linear(requireNonNullElse(contextDims, 0), requireNonNullElse(armDims, 1), lipschitz);
            case "ridge", "clicks" ->
                new Ridge(requireNonNullElse(contextDims, 1), requireNonNullElse(armDims, 1), name.equals("clicks"));
            case "peaks" -> {
                if (armDims != null && armDims != 2) {
                    throw new IllegalArgumentException(
                            "peaks has 2 arm dimensions, not " + armDims + "; ridge and linear take any number");
                }
                yield new Peaks(requireNonNullElse(contextDims, 0));
            }
            default -> traffic(name, contextDims, armDims);
        };
    }

    private static Problem traffic(String name, @Nullable Integer contextDims, @Nullable Integer armDims) {
        Traffic.Kind kind = Arrays.stream(Traffic.Kind.values())
                .filter(known -> known.label().equals(name))
                .findFirst()
                .orElseThrow(() ->
                        new IllegalArgumentException("there is no problem '" + name + "'; choose one of " + NAMES));
        if (armDims != null && armDims != 1) {
            throw new IllegalArgumentException(
                    name + " has 1 arm dimension, not " + armDims + "; ridge and linear take any number");
        }
        return new Traffic(kind, requireNonNullElse(contextDims, kind.features));
    }

    /**
     * A named problem over the given arms. If they are items, a request's best arm is its best item.
     *
     * @throws IllegalArgumentException as {@link #named} does
     */
    public static Problem over(ArmSpace arms, String name, @Nullable Integer contextDims, double lipschitz) {
        if (arms instanceof Items items) {
            return ItemProblem.over(items, named(name, contextDims, null, lipschitz));
        }
        Problem problem = named(name, contextDims, arms.axes().size(), lipschitz);
        return arms instanceof Catalogue catalogue ? new ItemProblem(problem, catalogue) : problem;
    }

    /** Values in real units as a point in the unit cube. */
    public static double[] toUnit(List<Axis> axes, double[] values) {
        double[] unit = new double[axes.size()];
        for (int i = 0; i < unit.length; i++) {
            unit[i] = axes.get(i).toUnit(values[i]);
        }
        return unit;
    }

    static double[] nearest(double[] point, double[] low, double[] high) {
        double[] nearest = new double[point.length];
        Arrays.setAll(nearest, i -> Math.max(low[i], Math.min(high[i], point[i])));
        return nearest;
    }

    private static void requireWithin(String kind, @Nullable Integer dims, int least, int most) {
        if (dims != null && (dims < least || dims > most)) {
            throw new IllegalArgumentException(
                    "a problem has " + least + " to " + most + " " + kind + " dimensions, not " + dims);
        }
    }

    static double[] uniformPoint(int dims, RandomGenerator random) {
        double[] point = new double[dims];
        for (int i = 0; i < dims; i++) {
            point[i] = random.nextDouble();
        }
        return point;
    }
}
