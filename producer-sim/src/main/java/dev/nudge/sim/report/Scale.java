package dev.nudge.sim.report;

import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/**
 * An axis that holds zero and ends at round numbers, in steps of 1, 2 or 5 times a power of ten.
 *
 * @param below how many of the steps lie below zero
 */
record Scale(BigDecimal step, int steps, int below) {
    private static final int MOST_STEPS = 6;

    static Scale reaching(double highest) {
        return reaching(0, highest);
    }

    static Scale reaching(double lowest, double highest) {
        double depth = Double.isFinite(lowest) ? Math.max(0, -lowest) : 0;
        double height = highest > 0 && Double.isFinite(highest) ? highest : depth > 0 ? 0 : 1;
        double top = depth + height;
        int exponent = (int) Math.floor(Math.log10(top / MOST_STEPS));
        BigDecimal step = IntStream.of(1, 2, 5, 10)
                .mapToObj(digit -> BigDecimal.valueOf(digit).scaleByPowerOfTen(exponent))
                .filter(candidate -> candidate.doubleValue() * MOST_STEPS >= top)
                .findFirst()
                .orElse(BigDecimal.valueOf(20).scaleByPowerOfTen(exponent));
        int below = (int) Math.ceil(depth / step.doubleValue() - 1e-9);
        return new Scale(step.stripTrailingZeros(), below + (int) Math.ceil(height / step.doubleValue() - 1e-9), below);
    }

    /** How far along a value is, from 0 to 1. */
    double share(double value) {
        return Math.max(0, Math.min(1, (value / step.doubleValue() + below) / steps));
    }

    /** One for each step, and one for zero. */
    List<String> labels() {
        String format = "%,." + Math.max(0, step.scale()) + "f";
        return IntStream.rangeClosed(0, steps)
                .mapToObj(i -> String.format(Locale.ROOT, format, step.multiply(BigDecimal.valueOf(i - below))))
                .toList();
    }
}
