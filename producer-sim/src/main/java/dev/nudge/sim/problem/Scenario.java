package dev.nudge.sim.problem;

import dev.nudge.bandit.campaign.Campaign;

/** Everything that one simulated run depends on. The campaign's axes map its real units to the problem's unit cube. */
public record Scenario(Campaign campaign, Problem problem, Behaviour behaviour, int rounds, long seed) {
    /** Another trial of the same scenario. */
    public Scenario withSeed(long other) {
        return new Scenario(campaign, problem.shuffled(other), behaviour, rounds, other);
    }
}
