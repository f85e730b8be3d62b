package dev.nudge.sim.problem;

import java.util.random.RandomGenerator;

/**
 * How agents report rewards.
 *
 * @param noise the standard deviation of a reward
 * @param driftLow with {@code driftHigh}, the range from which each agent's ℓ is drawn
 */
public record Behaviour(double noise, double driftLow, double driftHigh) {
    /** The paper's agents. */
    public static final Behaviour DEFAULT = new Behaviour(0.05, 0.45, 0.55);

    public Behaviour {
        if (!(noise >= 0 && noise <= 1e6)) {
            throw new IllegalArgumentException("noise must be between 0 and 1000000, but is " + noise);
        }
        if (!(driftLow >= 0 && driftLow <= driftHigh && driftHigh <= 100)) {
            throw new IllegalArgumentException(
                    "drift must be LOW:HIGH with 0 <= LOW <= HIGH <= 100, but is " + driftLow + ":" + driftHigh);
        }
    }

    /** What an agent says about an arm with this mean, having been paid the gap. */
    public double report(Problem problem, double mean, double[] unitArm, double gap, RandomGenerator random) {
        double drift = driftLow + (driftHigh - driftLow) * random.nextDouble();
        return problem.observe(mean, unitArm, noise, random) + (problem.drifts() ? drift * gap : 0);
    }

    public Behaviour withNoise(double other) {
        return new Behaviour(other, driftLow, driftHigh);
    }

    double meanDrift() {
        return (driftLow + driftHigh) / 2;
    }
}
