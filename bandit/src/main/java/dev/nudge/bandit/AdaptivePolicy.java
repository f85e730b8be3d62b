package dev.nudge.bandit;

import dev.nudge.bandit.catalogue.Catalogue;
import dev.nudge.bandit.internal.adaptive.AdaptiveLearner;
import dev.nudge.bandit.internal.adaptive.RegionTree;

/** Zooms in on good contexts and arms inside each cell of a coarse grid. It needs no horizon, L or noise level. */
public final class AdaptivePolicy implements Policy {
    private final int features;
    private final ArmSpace arms;
    private final RewardRules reward;
    private final int cellsPerAxis;
    private final double bonus;

    /**
     * @param bonus the scale of exploration, in reward units. The policy measures how noisy and steep the rewards are,
     *     and believes no more than this. A bonus wider than the reward range multiplies all exploration.
     */
    public AdaptivePolicy(ContextSpace contexts, ArmSpace arms, RewardRules reward, int cellsPerAxis, double bonus) {
        if (cellsPerAxis < 1) {
            throw new IllegalArgumentException("cellsPerAxis must be at least 1");
        }
        if (!(bonus >= 0 && bonus <= 1e18)) {
            throw new IllegalArgumentException("bonus must be between 0 and 1e18");
        }
        this.features = contexts.features().size();
        this.arms = arms;
        this.reward = reward;
        this.cellsPerAxis = cellsPerAxis;
        this.bonus = bonus;
    }

    /** Enough cells to spread over partitions, and few enough that each sees many rewards. */
    public static int defaultCellsPerAxis(ContextSpace contexts) {
        int features = contexts.features().size();
        return features == 1 ? 4 : features == 2 ? 2 : 1;
    }

    @Override
    public String type() {
        return "adaptive";
    }

    @Override
    public int cellsPerAxis() {
        return cellsPerAxis;
    }

    @Override
    public int arms() {
        double count = arms instanceof Catalogue catalogue
                ? catalogue.size()
                : arms.axes().stream()
                        .mapToDouble(axis -> (double) axis.levels())
                        .reduce(1, (a, b) -> a * b);
        return (int) Math.min(count, RegionTree.MAX_REGIONS);
    }

    @Override
    public String layout() {
        return cellsPerAxis + " cells an axis";
    }

    @Override
    public Learner learner() {
        return new AdaptiveLearner(features, arms, reward, bonus);
    }
}
