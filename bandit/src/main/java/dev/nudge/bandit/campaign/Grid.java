package dev.nudge.bandit.campaign;

import dev.nudge.bandit.Axis;
import dev.nudge.bandit.ContextSpace;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** Cuts every feature into equal intervals, and snaps contexts to the cells that result. */
public final class Grid {
    public static final int MAX_CELLS = 1_000_000;

    private final List<Axis> features;
    private final Map<String, Set<String>> segments = new LinkedHashMap<>();
    private final int perAxis;
    private final int cells;

    Grid(ContextSpace contexts, int perAxis) {
        this.features = contexts.features();
        this.perAxis = perAxis;
        contexts.segments().forEach((name, values) -> segments.put(name, Set.copyOf(values)));
        double count = Math.pow(perAxis, features.size());
        for (Set<String> values : segments.values()) {
            count *= values.size();
        }
        if (count > MAX_CELLS) {
            throw new IllegalArgumentException(String.format(
                    Locale.ROOT,
                    "this makes %,.0f cells, and the limit is %,d; use a coarser grid, or fewer features or segments",
                    count,
                    MAX_CELLS));
        }
        this.cells = (int) count;
    }

    /**
     * A context in its cell.
     *
     * @param features as they came, in the order of the campaign's features
     * @param position where it lies inside the cell, from 0 to 1 on each feature
     * @param outside how many features were out of range
     */
    public record Snapped(Cell cell, double[] features, double[] position, int outside) {}

    public int cells() {
        return cells;
    }

    /**
     * Finds the cell of a context. Names that the campaign does not know are ignored.
     *
     * @throws IllegalArgumentException naming a missing or unusable feature or segment
     */
    public Snapped snap(Map<String, Double> featureValues, Map<String, String> segmentValues) {
        double[] values = new double[features.size()];
        for (int i = 0; i < values.length; i++) {
            String name = features.get(i).name();
            Double value = featureValues.get(name);
            if (value == null || !Double.isFinite(value)) {
                throw new IllegalArgumentException(
                        "features." + name + (value == null ? " is missing" : " is not a finite number"));
            }
            values[i] = value;
        }
        List<String> chosen = new ArrayList<>(segments.size());
        segments.forEach((name, allowed) -> {
            String value = segmentValues.get(name);
            if (value == null || !allowed.contains(value)) {
                throw new IllegalArgumentException("segments." + name
                        + (value == null ? " is missing" : " has the unknown value '" + value + "'"));
            }
            chosen.add(value);
        });
        return snap(values, chosen);
    }

    /** Finds the cell of a context that is known to be valid. */
    public Snapped snap(double[] values, List<String> segmentValues) {
        double[] position = new double[values.length];
        int square = 0;
        int outside = 0;
        for (int i = 0; i < values.length; i++) {
            Axis feature = features.get(i);
            double scaled = feature.toUnit(values[i]) * perAxis;
            int interval = Math.min((int) scaled, perAxis - 1);
            square = square * perAxis + interval;
            position[i] = scaled - interval;
            outside += feature.contains(values[i]) ? 0 : 1;
        }
        return new Snapped(new Cell(segmentValues, square), values, position, outside);
    }

    /** The features, in real units, at a position inside a cell. */
    public double[] features(Cell cell, double[] position) {
        double[] values = new double[position.length];
        int rest = cell.square();
        for (int i = values.length - 1; i >= 0; i--) {
            values[i] = features.get(i).fromUnit((rest % perAxis + position[i]) / perAxis);
            rest /= perAxis;
        }
        return values;
    }
}
