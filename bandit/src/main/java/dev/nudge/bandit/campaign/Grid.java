package dev.nudge.bandit.campaign;

import dev.nudge.bandit.Axis;
import dev.nudge.bandit.ContextSpace;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Cuts every feature into equal intervals, and snaps contexts to the cells that result. An optional feature has one more
 * interval after its last, for the contexts that leave it out.
 */
public final class Grid {
    public static final int MAX_CELLS = 1_000_000;

    private final List<Axis> features;
    private final List<Segment> segments = new ArrayList<>();
    private final int perAxis;
    private final int cells;

    Grid(ContextSpace contexts, int perAxis) {
        this.features = contexts.features();
        this.perAxis = perAxis;
        contexts.segments().forEach((name, values) -> segments.add(Segment.of(name, values)));
        double count = 1;
        for (Axis feature : features) {
            count *= intervals(feature);
        }
        for (Segment segment : segments) {
            count *= Set.copyOf(segment.values()).size();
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
     * @param features as they came, in the order of the campaign's features; NaN for one that was left out
     * @param position where it lies inside the cell, from 0 to 1 on each feature; ½ for one that was left out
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
            if (value == null ? !features.get(i).optional() : !Double.isFinite(value)) {
                throw new IllegalArgumentException(
                        "features." + name + (value == null ? " is missing" : " is not a finite number"));
            }
            values[i] = value == null ? Double.NaN : value;
        }
        List<String> chosen = new ArrayList<>(segments.size());
        for (Segment segment : segments) {
            chosen.add(segment.match(segmentValues.get(segment.name())));
        }
        return snap(values, chosen);
    }

    /** Finds the cell of a context that is known to be valid. */
    public Snapped snap(double[] values, List<String> segmentValues) {
        double[] position = new double[values.length];
        int square = 0;
        int outside = 0;
        for (int i = 0; i < values.length; i++) {
            Axis feature = features.get(i);
            boolean missing = feature.optional() && Double.isNaN(values[i]);
            double scaled = missing ? perAxis + 0.5 : feature.toUnit(values[i]) * perAxis;
            int interval = missing ? perAxis : Math.min((int) scaled, perAxis - 1);
            square = square * intervals(feature) + interval;
            position[i] = scaled - interval;
            outside += missing || feature.contains(values[i]) ? 0 : 1;
        }
        return new Snapped(new Cell(segmentValues, square), values, position, outside);
    }

    /** The features, in real units, at a position inside a cell. One that the cell leaves out is NaN. */
    public double[] features(Cell cell, double[] position) {
        double[] values = new double[position.length];
        int rest = cell.square();
        for (int i = values.length - 1; i >= 0; i--) {
            Axis feature = features.get(i);
            int interval = rest % intervals(feature);
            values[i] = interval == perAxis ? Double.NaN : feature.fromUnit((interval + position[i]) / perAxis);
            rest /= intervals(feature);
        }
        return values;
    }

    private int intervals(Axis feature) {
        return feature.optional() ? perAxis + 1 : perAxis;
    }

    /** @param spellings each value as it is configured, under that spelling and under its NFC form */
    private record Segment(String name, List<String> values, Map<String, String> spellings) {
        static Segment of(String name, List<String> values) {
            Map<String, String> spellings = new HashMap<>();
            values.forEach(value -> spellings.put(value, value));
            values.forEach(value -> spellings.putIfAbsent(Normalizer.normalize(value, Normalizer.Form.NFC), value));
            return new Segment(name, values, spellings);
        }

        String match(@Nullable String value) {
            String found = spellings.get(value);
            if (found == null && value != null) {
                found = spellings.get(Normalizer.normalize(value, Normalizer.Form.NFC));
            }
            found = found != null ? found : spellings.get(ContextSpace.ANY_VALUE);
            if (found == null) {
                throw new IllegalArgumentException("segments." + name
                        + (value == null
                                ? " is missing"
                                : " has the unknown value '" + value + "'; the known ones are "
                                        + ContextSpace.listed(values)));
            }
            return found;
        }
    }
}
