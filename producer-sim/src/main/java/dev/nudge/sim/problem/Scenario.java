package dev.nudge.sim.problem;

import dev.nudge.bandit.campaign.Campaign;
import java.util.SplittableRandom;

/** Everything that one simulated run depends on. The campaign's axes map its real units to the problem's unit cube. */
public record Scenario(Campaign campaign, Problem problem, Behaviour behaviour, int rounds, long seed) {
    /** The same with a share of the agents on the {@link Baseline}. */
    public Scenario withControl(double share) {
        return new Scenario(Baseline.withControl(campaign, share), problem, behaviour, rounds, seed);
    }

    /** One trial of this scenario. Its seed is a hash, so that scenarios with neighbouring seeds share no trial. */
    public Scenario trial(int number) {
        long other = new SplittableRandom(new SplittableRandom(seed).nextLong() + number).nextLong();
        return new Scenario(campaign, problem.shuffled(other), behaviour, rounds, other);
    }
}
