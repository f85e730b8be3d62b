package dev.nudge.sim.load;

import java.time.Duration;
import java.util.random.RandomGenerator;

/** How long agents take to answer. */
public record RewardDelay(Shape shape, Duration mean) {
    public static final RewardDelay NONE = new RewardDelay(Shape.FIXED, Duration.ZERO);

    public enum Shape {
        FIXED,
        UNIFORM,
        EXPONENTIAL,
        /** Most answer early and a few very late; σ is 1. */
        LOGNORMAL
    }

    long nextNanos(RandomGenerator random) {
        double factor = switch (shape) {
            case FIXED -> 1;
            case UNIFORM -> 2 * random.nextDouble();
            case EXPONENTIAL -> random.nextExponential();
            case LOGNORMAL -> Math.exp(random.nextGaussian() - 0.5);
        };
        return (long) (mean.toNanos() * factor);
    }
}
