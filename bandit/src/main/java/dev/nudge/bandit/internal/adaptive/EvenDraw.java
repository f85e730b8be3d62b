package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.Allowed;
import dev.nudge.bandit.Arm;
import dev.nudge.bandit.ArmSpace;
import dev.nudge.bandit.catalogue.Catalogue;
import dev.nudge.bandit.catalogue.ItemIndex;
import dev.nudge.bandit.internal.SeededRandom;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.DoublePredicate;

/** The arms that one request allows and can pay for, all with the same chance. The random share draws from them. */
final class EvenDraw {
    private final Allowed allowed;

    /** They do not overlap. Their sizes count excluded items too. */
    private final List<ArmSet> parts = new ArrayList<>();

    private final double[] sizes;
    private final Options options;
    private final DoublePredicate affordable;
    private final ArmSpace space;
    private final boolean anyGap;

    EvenDraw(Settings settings, Regions regions, Options options, DoublePredicate affordable) {
        Query query = options.query;
        this.anyGap = affordable.test(options.best - settings.reward().min());
        this.allowed = query.allowed();
        this.options = options;
        this.affordable = affordable;
        this.space = settings.arms();
        if (anyGap) {
            parts.add(options.arms(regions.tree.root));
        } else {
            ArmSet band = options.hasBand() && affordable.test(options.gap(null)) ? options.arms(null) : null;
            for (Node leaf : regions.tree.leavesAt(query.position())) {
                ArmSet arms = query.arms(leaf);
                if (arms != null && !affordable.test(options.gap(leaf))) {
                    arms = arms instanceof BoxArms box && band instanceof BoxArms other ? box.shared(other) : null;
                }
                if (arms != null) {
                    parts.add(arms);
                }
            }
        }
        this.sizes = parts.stream().mapToDouble(ArmSet::size).toArray();
    }

    Arm draw(SeededRandom random) {
        while (true) {
            double rest = random.next() * Arrays.stream(sizes).sum();
            int part = 0;
            while (part < sizes.length - 1 && rest >= sizes[part]) {
                rest -= sizes[part++];
            }
            Arm arm = parts.get(part).drawEqually(random);
            if (allowed.contains(arm)) {
                return arm;
            }
        }
    }

    /** The probability or density of each of its arms. */
    double chance() {
        double size = Arrays.stream(sizes).sum();
        if (space instanceof Catalogue catalogue) {
            for (String id : allowed.excludedItems()) {
                int item = catalogue.number(id);
                size -= item != ItemIndex.NONE && isInAPart(catalogue, item) ? 1 : 0;
            }
        }
        return 1 / size;
    }

    private boolean isInAPart(Catalogue catalogue, int number) {
        if (anyGap && !allowed.isBounded()) {
            return true;
        }
        Arm item = catalogue.item(number);
        if (!allowed.contains(new Arm(item.values(), null))) {
            return false;
        }
        if (anyGap) {
            return true;
        }
        Node leaf = Objects.requireNonNull(options.holder(item));
        return options.query.reaches(leaf) && affordable.test(options.gap(leaf));
    }
}
