package dev.nudge.bandit;

import dev.nudge.bandit.internal.EmptyPool;
import dev.nudge.bandit.internal.adaptive.AdaptiveLearner;
import dev.nudge.bandit.internal.adaptive.AdaptivePool;
import dev.nudge.bandit.internal.adaptive.Settings;

/**
 * Follows a trend over all contexts, zooms in wherever the trend falls short, and notices when the world changes. It
 * needs no horizon, Lipschitz constant or noise level.
 */
public final class AdaptivePolicy implements Policy {
    private final Settings settings;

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
        this.settings =
                new Settings(contexts.features().size(), contexts.segments().size(), cellsPerAxis, arms, reward, bonus);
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
        return settings.cellsPerAxis();
    }

    @Override
    public int arms() {
        return (int) Math.min(settings.armCount(), Settings.MAX_REGIONS);
    }

    @Override
    public String layout() {
        return settings.cellsPerAxis() + " cells an axis";
    }

    @Override
    public Learner learner() {
        return new AdaptiveLearner(settings);
    }

    @Override
    public Pool pool() {
        return settings.hasCells() ? new AdaptivePool(settings) : new EmptyPool(this);
    }
}
