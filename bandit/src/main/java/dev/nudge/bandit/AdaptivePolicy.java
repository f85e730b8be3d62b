package dev.nudge.bandit;

import dev.nudge.bandit.internal.adaptive.AdaptiveLearner;
import dev.nudge.bandit.internal.adaptive.AdaptivePool;
import dev.nudge.bandit.internal.adaptive.ItemLearner;
import dev.nudge.bandit.internal.adaptive.ItemPool;
import dev.nudge.bandit.internal.adaptive.Settings;
import java.util.stream.IntStream;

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
        int optional = IntStream.range(0, contexts.features().size())
                .filter(i -> contexts.features().get(i).optional())
                .map(i -> 1 << i)
                .sum();
        this.settings = new Settings(
                contexts.features().size(), optional, contexts.segments().size(), cellsPerAxis, arms, reward, bonus);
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
        return settings.arms() instanceof Items ? new ItemLearner(settings) : new AdaptiveLearner(settings);
    }

    @Override
    public Pool pool() {
        return pool(1);
    }

    @Override
    public Pool pool(int shards) {
        return settings.arms() instanceof Items ? new ItemPool(settings, shards) : new AdaptivePool(settings, shards);
    }
}
