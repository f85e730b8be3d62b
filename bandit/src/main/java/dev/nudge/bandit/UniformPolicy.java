package dev.nudge.bandit;

import dev.nudge.bandit.catalogue.Catalogue;
import dev.nudge.bandit.internal.EmptyPool;
import dev.nudge.bandit.internal.uniform.ArmGrid;
import dev.nudge.bandit.internal.uniform.ArmStatistics;
import dev.nudge.bandit.internal.uniform.Cover;
import dev.nudge.bandit.internal.uniform.ItemCover;
import dev.nudge.bandit.internal.uniform.ItemGrid;
import dev.nudge.bandit.internal.uniform.NameCover;
import dev.nudge.bandit.internal.uniform.UniformLearner;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Algorithms 1 and 2 of <i>Incentivized Lipschitz Bandits</i>: UCB over a fixed grid of contexts and arms. */
public final class UniformPolicy implements Policy {
    private final int features;
    private final int perAxis;
    private final int arms;
    private final int numbers;
    private final Supplier<Cover> covers;
    private final double bonus;
    private final @Nullable Double prior;
    private final double midReward;

    /**
     * @param psi the side of a square, as a share of each range
     * @param bonus the scale of exploration, in reward units
     * @param prior the estimate of an arm with no reward yet; null takes the mean reward of its cell
     * @throws IllegalArgumentException if the grid would have too many arms
     */
    public UniformPolicy(
            ContextSpace contexts,
            ArmSpace arms,
            RewardRules reward,
            double psi,
            double bonus,
            @Nullable Double prior) {
        if (!(psi > 0)) {
            throw new IllegalArgumentException("psi must be above zero");
        }
        this.features = contexts.features().size();
        // The slack keeps 1 / 0.00001 at 100,000 intervals.
        this.perAxis = (int) Math.max(1, Math.ceil(1 / psi - 1e-9));
        if (arms instanceof Catalogue catalogue) {
            ItemGrid grid = new ItemGrid(catalogue, perAxis);
            this.arms = grid.occupied().size();
            // Earlier catalogues may have used up numbers of their own.
            this.numbers = Integer.MAX_VALUE;
            this.covers = () -> new ItemCover(grid);
        } else if (arms instanceof Items items) {
            this.arms = items.names().size();
            this.numbers = Integer.MAX_VALUE;
            this.covers = () -> new NameCover(items);
        } else {
            ArmGrid grid = new ArmGrid((Box) arms, perAxis);
            this.arms = grid.size();
            this.numbers = grid.size();
            this.covers = () -> grid;
        }
        this.bonus = bonus;
        this.prior = prior;
        this.midReward = (reward.min() + reward.max()) / 2;
    }

    /** The paper's ψ. The constant 0.46 gives the values that it prints. */
    public static double psi(long horizon, double lipschitz, int dimensions) {
        double logHorizon = StrictMath.log((double) Math.max(horizon, 2));
        return StrictMath.pow(0.46 * logHorizon / (horizon * lipschitz * lipschitz), 1.0 / (dimensions + 2));
    }

    @Override
    public String type() {
        return "uniform";
    }

    @Override
    public int cellsPerAxis() {
        return perAxis;
    }

    @Override
    public int arms() {
        return arms;
    }

    @Override
    public String layout() {
        return perAxis + " intervals an axis";
    }

    @Override
    public Learner learner() {
        return learner(0);
    }

    private Learner learner(long seed) {
        return new UniformLearner(features, covers.get(), bonus, new ArmStatistics(numbers, prior, midReward), seed);
    }

    @Override
    public Pool pool() {
        return new EmptyPool(this::learner);
    }
}
