package dev.nudge.bandit.campaign;

import dev.nudge.bandit.ArmSpace;
import dev.nudge.bandit.Axis;
import dev.nudge.bandit.ContextSpace;
import dev.nudge.bandit.Policy;
import dev.nudge.bandit.RewardRules;
import java.util.List;

/** One learning problem: its contexts, arms, reward, policy and money. */
public final class Campaign {
    private final String name;
    private final ContextSpace contexts;
    private final ArmSpace arms;
    private final RewardRules reward;
    private final Policy policy;
    private final double drift;
    private final Pricing pricing;
    private final Grid grid;

    /**
     * @param policy set up for the same contexts and arms
     * @param drift the known ℓ, or 0
     * @throws IllegalArgumentException if it would have too many cells
     */
    public Campaign(
            String name,
            ContextSpace contexts,
            ArmSpace arms,
            RewardRules reward,
            Policy policy,
            double drift,
            Pricing pricing) {
        this.name = name;
        this.contexts = contexts;
        this.arms = arms;
        this.reward = reward;
        this.policy = policy;
        this.drift = drift;
        this.pricing = pricing;
        this.grid = new Grid(contexts, policy.cellsPerAxis());
    }

    /** A reported reward without the part that a payment, in reward units, is known to have added. */
    public static double withoutDrift(double reported, double drift, double paid) {
        return reported - drift * paid;
    }

    public String name() {
        return name;
    }

    public ContextSpace contexts() {
        return contexts;
    }

    public ArmSpace arms() {
        return arms;
    }

    public RewardRules reward() {
        return reward;
    }

    public Policy policy() {
        return policy;
    }

    public double drift() {
        return drift;
    }

    public Pricing pricing() {
        return pricing;
    }

    public Grid grid() {
        return grid;
    }

    public List<String> featureNames() {
        return contexts.features().stream().map(Axis::name).toList();
    }

    public List<String> segmentNames() {
        return List.copyOf(contexts.segments().keySet());
    }

    public List<String> armNames() {
        return arms.axes().stream().map(Axis::name).toList();
    }
}
