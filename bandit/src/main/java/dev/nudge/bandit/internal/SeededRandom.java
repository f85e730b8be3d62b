package dev.nudge.bandit.internal;

/** Random numbers that follow from a seed alone (SplitMix64), so that they are the same on every JVM. */
public final class SeededRandom {
    private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

    private long state;

    public SeededRandom(long seed) {
        state = mix(seed);
    }

    public static long mix(long value) {
        long z = (value ^ (value >>> 30)) * 0xBF58476D1CE4E5B9L;
        z = (z ^ (z >>> 27)) * 0x94D049BB133111EBL;
        return z ^ (z >>> 31);
    }

    /** At least 0 and below 1. */
    public double next() {
        state += GOLDEN_RATIO;
        return (mix(state) >>> 11) * 0x1p-53;
    }

    public int below(int bound) {
        return (int) (next() * bound);
    }
}
