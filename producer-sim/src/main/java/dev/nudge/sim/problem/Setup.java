package dev.nudge.sim.problem;

import dev.nudge.bandit.AdaptivePolicy;
import dev.nudge.bandit.ArmSpace;
import dev.nudge.bandit.Axis;
import dev.nudge.bandit.Box;
import dev.nudge.bandit.ContextSpace;
import dev.nudge.bandit.Policy;
import dev.nudge.bandit.RewardRules;
import dev.nudge.bandit.UniformPolicy;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Pricing;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * How a problem is run as an ordinary campaign: with bonus 1, prior 0 and a reward range that clips nothing.
 *
 * @param psi null takes the paper's ψ for the rounds and {@code lipschitz}
 * @param knownDrift whether the policy is told the agents' mean ℓ
 * @param maxGap the largest offer, in reward units; null for no limit
 */
public record Setup(
        String policy,
        @Nullable Double psi,
        double lipschitz,
        Behaviour behaviour,
        boolean knownDrift,
        @Nullable Double maxGap,
        int rounds,
        long seed) {
    private static final List<String> POLICIES = List.of("uniform", "adaptive");

    private static final RewardRules UNCLIPPED = new RewardRules(-1e9, 1e9);

    public Setup {
        if (!POLICIES.contains(policy)) {
            throw new IllegalArgumentException("there is no policy '" + policy + "'; choose uniform or adaptive");
        }
        if (rounds < 1) {
            throw new IllegalArgumentException("rounds must be at least 1, but is " + rounds);
        }
        if (maxGap != null && !(maxGap >= 0)) {
            throw new IllegalArgumentException("the largest gap must be zero or more, but is " + maxGap);
        }
    }

    /** The paper's settings. */
    public static Setup of(String policy) {
        return new Setup(policy, null, 1, Behaviour.DEFAULT, false, null, 20_000, 1);
    }

    public Setup withPolicy(String other) {
        return new Setup(other, psi, lipschitz, behaviour, knownDrift, maxGap, rounds, seed);
    }

    public Setup withPsi(@Nullable Double other) {
        return new Setup(policy, other, lipschitz, behaviour, knownDrift, maxGap, rounds, seed);
    }

    public Setup withRounds(int other) {
        return new Setup(policy, psi, lipschitz, behaviour, knownDrift, maxGap, other, seed);
    }

    public Setup withNoise(double other) {
        return new Setup(policy, psi, lipschitz, behaviour.withNoise(other), knownDrift, maxGap, rounds, seed);
    }

    /** A named problem with its own dimensions, noise and rounds. */
    public Scenario scenario(String name) {
        Problem problem = Problems.named(name, null, null, lipschitz);
        return withRounds(problem.rounds()).withNoise(problem.noise()).scenario(name, problem);
    }

    /** A campaign in the unit cube, with features x1, x2, … and arm dimensions a1, a2, … */
    public Scenario scenario(String name, Problem problem) {
        return scenario(name, problem, new Box(unitAxes("a", problem.armDims())));
    }

    /** The same, over a catalogue or other arms in real units. */
    public Scenario scenario(String name, Problem problem, ArmSpace arms) {
        return scenario(name, problem, unitAxes("x", problem.contextDims()), arms);
    }

    /** A campaign in the units of a table's columns, with the target as its arm. */
    public Scenario scenario(TableProblem table) {
        return scenario("data", table, table.features(), new Box(List.of(table.target())));
    }

    private Scenario scenario(String name, Problem problem, List<Axis> features, ArmSpace arms) {
        ContextSpace contexts = new ContextSpace(features, problem.segments());
        long maxOffer = maxGap == null ? Pricing.UNLIMITED : Math.round(maxGap * 1e6);
        Pricing pricing = new Pricing(null, 1, maxOffer, Pricing.UNLIMITED, Pricing.Period.TOTAL);
        double drift = knownDrift && problem.drifts() ? behaviour.meanDrift() : 0;
        Campaign campaign = new Campaign(name, contexts, arms, UNCLIPPED, policy(contexts, arms), drift, pricing);
        return new Scenario(campaign, problem.shuffled(seed), behaviour, rounds, seed);
    }

    private Policy policy(ContextSpace contexts, ArmSpace arms) {
        if (policy.equals("adaptive")) {
            return new AdaptivePolicy(contexts, arms, UNCLIPPED, AdaptivePolicy.defaultCellsPerAxis(contexts), 1);
        }
        int dimensions = contexts.features().size() + arms.axes().size();
        double side = psi != null ? psi : UniformPolicy.psi(rounds, lipschitz, dimensions);
        return new UniformPolicy(contexts, arms, UNCLIPPED, side, 1, 0.0);
    }

    private static List<Axis> unitAxes(String prefix, int count) {
        return IntStream.rangeClosed(1, count)
                .mapToObj(i -> new Axis(prefix + i, 0, 1))
                .toList();
    }
}
