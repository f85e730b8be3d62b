package dev.nudge.bandit.internal;

import java.util.List;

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

    /** A hash of a text that is the same in every release. */
    public static long hash(long seed, String text) {
        long hash = seed;
        for (int i = 0; i < text.length(); i++) {
            hash = mix(hash + text.charAt(i) + 1);
        }
        return hash;
    }

    /** The seed of one shard of a cell. */
    public static long seed(List<String> segments, int square, int shard) {
        return mix(31L * segments.hashCode() + square + ((long) shard << 40));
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
