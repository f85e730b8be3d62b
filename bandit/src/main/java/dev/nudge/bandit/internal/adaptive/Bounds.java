package dev.nudge.bandit.internal.adaptive;

/** Limits on numbers. Plain comparisons are faster than {@code Math.min} and {@code Math.max} on doubles. */
final class Bounds {
    private Bounds() {}

    static double between(double value, double least, double most) {
        return value < least ? least : value > most ? most : value;
    }

    static double within(double value, double size) {
        return between(value, -size, size);
    }
}
