package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.Allowed;
import dev.nudge.bandit.Arm;
import dev.nudge.bandit.catalogue.Catalogue;
import dev.nudge.bandit.catalogue.ItemIndex;
import dev.nudge.bandit.catalogue.ItemSelection;
import dev.nudge.bandit.internal.SeededRandom;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The items of a patch that a request allows. Centred draws come from the allowed part of the patch's shortlist, and
 * from all its allowed items if that part is empty.
 */
final class CatalogueArms implements ArmSet {
    private final Catalogue catalogue;
    private final ItemPatch patch;
    private final Allowed allowed;
    private final ItemSelection items;
    private final int centre;
    private int @Nullable [] shortlist;

    private CatalogueArms(Catalogue catalogue, ItemPatch patch, Allowed allowed, ItemSelection items, int centre) {
        this.catalogue = catalogue;
        this.patch = patch;
        this.allowed = allowed;
        this.items = items;
        this.centre = centre;
    }

    /** Null if none is allowed. */
    static @Nullable CatalogueArms of(Catalogue catalogue, ItemPatch patch, Allowed allowed) {
        ItemSelection items = patch.survey().items();
        int centre = patch.survey().centre();
        if (allowed != Allowed.ALL && centre != ItemIndex.NONE) {
            items = items.within(allowed, catalogue);
            centre = items.contains(centre) ? centre : items.first();
        }
        return centre == ItemIndex.NONE ? null : new CatalogueArms(catalogue, patch, allowed, items, centre);
    }

    @Override
    public Arm centre() {
        return catalogue.item(centre);
    }

    @Override
    public Arm draw(Spread spread, SeededRandom random) {
        return catalogue.item(
                usesShortlist(spread) ? shortlist()[random.below(shortlist().length)] : items.any(random));
    }

    @Override
    public double chance(Spread spread, Arm arm) {
        int item = catalogue.number(Objects.requireNonNull(arm.item()));
        if (!usesShortlist(spread)) {
            return items.chance(item);
        }
        int times = 0;
        for (int listed : shortlist()) {
            times += listed == item ? 1 : 0;
        }
        return (double) times / shortlist().length;
    }

    @Override
    public double size() {
        return allowed.isBounded() ? items.countInBox() : patch.count();
    }

    @Override
    public Arm drawEqually(SeededRandom random) {
        return catalogue.item(items.inBox(random.below((int) size())));
    }

    private boolean usesShortlist(Spread spread) {
        return spread == Spread.CENTRED && shortlist().length > 0;
    }

    private int[] shortlist() {
        if (shortlist == null) {
            int[] all = patch.survey().shortlist();
            shortlist = allowed == Allowed.ALL
                    ? all
                    : IntStream.of(all).filter(items::contains).toArray();
        }
        return shortlist;
    }
}
