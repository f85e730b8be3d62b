package dev.nudge.bandit.campaign;

import dev.nudge.bandit.ArmSpace;
import dev.nudge.bandit.Axis;
import dev.nudge.bandit.ContextSpace;
import dev.nudge.bandit.Policy;
import dev.nudge.bandit.RewardRules;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One learning problem: its contexts, arms, reward, policy and money. */
public final class Campaign {
    private final String name;
    private final ContextSpace contexts;
    private final ArmSpace arms;
    private final RewardRules reward;
    private final Policy policy;
    private final PolicyOptions options;
    private final @Nullable Control control;
    private final Pricing pricing;
    private final Grid grid;

    /**
     * With no control group, no random share and one shard.
     *
     * @param drift the known ℓ, or 0 if it is not known
     */
    public Campaign(
            String name,
            ContextSpace contexts,
            ArmSpace arms,
            RewardRules reward,
            Policy policy,
            double drift,
            Pricing pricing) {
        this(
                name,
                contexts,
                arms,
                reward,
                policy,
                new PolicyOptions(drift == 0 ? null : (Double) drift, 0, 1),
                pricing,
                null);
    }

    /**
     * @param policy set up for the same contexts and arms
     * @throws IllegalArgumentException if it would have too many cells
     */
    public Campaign(
            String name,
            ContextSpace contexts,
            ArmSpace arms,
            RewardRules reward,
            Policy policy,
            PolicyOptions options,
            Pricing pricing,
            @Nullable Control control) {
        this.name = name;
        this.contexts = contexts;
        this.arms = arms;
        this.reward = reward;
        this.policy = policy;
        this.options = options;
        this.control = control;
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

    /** The known ℓ, or 0. */
    public double drift() {
        return Objects.requireNonNullElse(options.drift(), 0.0);
    }

    public PolicyOptions options() {
        return options;
    }

    public @Nullable Control control() {
        return control;
    }

    public Campaign with(@Nullable Control other) {
        return new Campaign(name, contexts, arms, reward, policy, options, pricing, other);
    }

    public Campaign with(PolicyOptions other) {
        return new Campaign(name, contexts, arms, reward, policy, other, pricing, control);
    }

    /** What one reward unit is worth to the business, in units of the currency. */
    public double rewardValue() {
        return Objects.requireNonNullElse(reward.value(), pricing.pays() ? pricing.perRewardUnit() : 1);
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
