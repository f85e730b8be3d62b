package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.Allowed;
import dev.nudge.bandit.Arm;
import dev.nudge.bandit.Axis;
import dev.nudge.bandit.catalogue.Catalogue;
import dev.nudge.bandit.catalogue.ItemIndex;
import dev.nudge.bandit.catalogue.ItemSurvey;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The items of a catalogue that lie in a box. Coordinates are the features as they are, and then the id's, so a patch
 * means the same when the catalogue changes.
 */
final class ItemPatch implements Patch {
    private final Catalogue catalogue;
    private final double[] low;
    private final double[] high;
    /** Taken on first use, since most patches are only halved again when a learner is restored. */
    private @Nullable ItemSurvey survey;

    private int count = -1;

    ItemPatch(Catalogue catalogue) {
        this(catalogue, catalogue.survey().low(), catalogue.survey().high());
    }

    private ItemPatch(Catalogue catalogue, double[] low, double[] high) {
        this.catalogue = catalogue;
        this.low = low;
        this.high = high;
    }

    @Override
    public int dims() {
        return low.length;
    }

    @Override
    public long heapBytes() {
        // Most of it is the survey, which keeps a sample of each feature.
        return 450 + 330L * (low.length - 1);
    }

    @Override
    public double[] coordinates(Arm arm) {
        double[] coordinates = Arrays.copyOf(arm.values(), low.length);
        coordinates[low.length - 1] = arm.item() == null ? 0 : Catalogue.idCoordinate(arm.item());
        return coordinates;
    }

    @Override
    public boolean isEmpty() {
        return survey().centre() == ItemIndex.NONE;
    }

    @Override
    public double cut(int dim) {
        return survey().cut(dim);
    }

    @Override
    public double share(int dim) {
        return catalogue.survey().share(dim, low[dim], high[dim]);
    }

    @Override
    public boolean spans(int dim, double cut) {
        return cut > low[dim] && cut < high[dim];
    }

    @Override
    public Patch half(int dim, double cut, boolean upper) {
        // A patch that has been halved seldom needs its survey again, and can take it anew if it does.
        survey = null;
        double[] moved = (upper ? low : high).clone();
        moved[dim] = cut;
        return upper ? new ItemPatch(catalogue, moved, high) : new ItemPatch(catalogue, low, moved);
    }

    @Override
    public double offset(int dim, double coordinate) {
        return survey().offset(dim, coordinate);
    }

    @Override
    public double offsetOfHalf(int dim, boolean upper) {
        return survey().offsetOfHalf(dim, upper);
    }

    @Override
    public double[] across(int dim, boolean upper) {
        double[] point = coordinates(catalogue.item(survey().centre()));
        point[dim] = upper ? high[dim] : Math.nextDown(low[dim]);
        return point;
    }

    @Override
    public @Nullable ArmSet within(Allowed allowed) {
        for (int dim = 0; allowed.isBounded() && dim < low.length - 1; dim++) {
            if (allowed.min(dim) >= high[dim] || allowed.max(dim) < low[dim]) {
                return null;
            }
        }
        return CatalogueArms.of(catalogue, this, allowed);
    }

    @Override
    public double offsetOfAllowed(int dim, Allowed allowed) {
        if (dim == low.length - 1) {
            return 0;
        }
        return (offset(dim, Math.nextDown(allowed.min(dim))) + offset(dim, Math.nextUp(allowed.max(dim)))) / 2;
    }

    /** How many items it holds. */
    int count() {
        count = count < 0 ? survey().items().countInBox() : count;
        return count;
    }

    @Override
    public double[] corner(boolean upper) {
        List<Axis> axes = catalogue.axes();
        double[] corner = Arrays.copyOf(upper ? high : low, axes.size());
        Arrays.setAll(
                corner, i -> Math.max(axes.get(i).min(), Math.min(axes.get(i).max(), corner[i])));
        return corner;
    }

    ItemSurvey survey() {
        if (survey == null) {
            boolean whole = Arrays.equals(low, catalogue.survey().low())
                    && Arrays.equals(high, catalogue.survey().high());
            survey = whole ? catalogue.survey() : new ItemSurvey(catalogue.index(), low, high);
        }
        return survey;
    }
}
