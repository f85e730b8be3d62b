package dev.nudge.bandit;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The options of a campaign: a {@link Box}, {@link Items} or a catalogue. The policies know no other kind. */
public interface ArmSpace {
    int MAX_DIMENSIONS = 8;

    /** The name and range of each of an arm's values. */
    List<Axis> axes();

    /** What stored statistics depend on, in words. It must read the same in every release. */
    String layout();

    /**
     * The arm that a baseline or a row of history names. A box goes by the values, which need not lie on a step, and
     * other spaces go by the item.
     *
     * @throws IllegalArgumentException naming what is missing, out of range or unknown
     */
    default Arm arm(Map<String, Double> values, @Nullable String item) {
        double[] point = new double[axes().size()];
        for (int dim = 0; dim < point.length; dim++) {
            Axis axis = axes().get(dim);
            Double value = values.get(axis.name());
            if (value == null || !Double.isFinite(value)) {
                throw new IllegalArgumentException(
                        axis.name() + (value == null ? " is missing" : " is not a finite number"));
            }
            if (!axis.contains(value)) {
                throw new IllegalArgumentException(axis.name() + " is " + Axis.plain(value) + ", outside its range of "
                        + Axis.plain(axis.min()) + " to " + Axis.plain(axis.max()));
            }
            point[dim] = value;
        }
        return new Arm(point, null);
    }

    /** Whether any arm is allowed, given that each dimension alone has an allowed value. */
    default boolean hasAny(Allowed allowed) {
        return true;
    }
}
