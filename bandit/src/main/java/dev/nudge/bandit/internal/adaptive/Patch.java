package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.Allowed;
import dev.nudge.bandit.Arm;
import dev.nudge.bandit.ArmSpace;
import dev.nudge.bandit.catalogue.Catalogue;
import org.jspecify.annotations.Nullable;

/** A box-shaped part of an arm space. It is immutable, and each kind of space has coordinates of its own. */
sealed interface Patch permits BoxPatch, ItemPatch {
    static Patch whole(ArmSpace arms) {
        return arms instanceof Catalogue catalogue ? new ItemPatch(catalogue) : new BoxPatch(Ruler.of(arms.axes()));
    }

    /** The number of coordinates. */
    int dims();

    /** About how much heap is added by halving a patch of this space. */
    long heapBytes();

    /** The coordinates of any arm of the space, inside this patch or not. */
    double[] coordinates(Arm arm);

    /** Whether it holds no arm, as happens when items leave a catalogue. */
    boolean isEmpty();

    /** The coordinate at which to halve it, or NaN if they cannot be told apart this way. */
    double cut(int dim);

    /** The share of the whole space that it spans along a dimension, or less if that is not known exactly. */
    double share(int dim);

    /** Whether a stored cut lies inside it. */
    boolean spans(int dim, double cut);

    /** The arms below a cut, or else those at it and above. */
    Patch half(int dim, double cut, boolean upper);

    /** Where a coordinate lies in it, from about -0.5 to 0.5, with its arms averaging 0. */
    double offset(int dim, double coordinate);

    /** The mean offset of the arms on one side of {@link #cut}. */
    double offsetOfHalf(int dim, boolean upper);

    /** The coordinates of a point just across one of its sides, or still inside it if the space ends there. */
    double[] across(int dim, boolean upper);

    /** Its arms that a request allows, or null if there are none. */
    @Nullable
    ArmSet within(Allowed allowed);

    /** The mean offset of the part that a request's bounds leave of one dimension. */
    double offsetOfAllowed(int dim, Allowed allowed);

    /** Its lowest or highest corner, in real units. */
    double[] corner(boolean upper);
}
