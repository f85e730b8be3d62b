package dev.nudge.bandit;

/** Zooms in on good contexts and arms inside each cell of a coarse grid. It needs no horizon, L or noise level. */
public final class AdaptivePolicy implements Policy {
    private final int features;
    private final Box arms;
    private final RewardRules reward;
    private final int cellsPerAxis;
    private final double bonus;

    /** @param bonus the scale of exploration, in reward units */
    public AdaptivePolicy(ContextSpace contexts, ArmSpace arms, RewardRules reward, int cellsPerAxis, double bonus) {
        if (cellsPerAxis < 1) {
            throw new IllegalArgumentException("cellsPerAxis must be at least 1");
        }
        this.features = contexts.features().size();
        this.arms = (Box) arms;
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
        return AdaptiveLearner.MAX_REGIONS;
    }

    @Override
    public String layout() {
        return cellsPerAxis + " cells an axis";
    }

    @Override
    public Learner learner() {
        return new AdaptiveLearner(features, arms.axes(), (reward.min() + reward.max()) / 2, bonus);
    }
}
