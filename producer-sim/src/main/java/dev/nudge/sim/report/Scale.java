package dev.nudge.sim.report;

import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** An axis that runs from zero to a round number, in steps of 1, 2 or 5 times a power of ten. */
record Scale(BigDecimal step, int steps) {
    private static final int MOST_STEPS = 6;

    static Scale reaching(double highest) {
        double top = highest > 0 && Double.isFinite(highest) ? highest : 1;
        int exponent = (int) Math.floor(Math.log10(top / MOST_STEPS));
        BigDecimal step = IntStream.of(1, 2, 5, 10)
                .mapToObj(digit -> BigDecimal.valueOf(digit).scaleByPowerOfTen(exponent))
                .filter(candidate -> candidate.doubleValue() * MOST_STEPS >= top)
                .findFirst()
                .orElse(BigDecimal.valueOf(20).scaleByPowerOfTen(exponent));
        return new Scale(step.stripTrailingZeros(), (int) Math.ceil(top / step.doubleValue() - 1e-9));
    }

    /** How far along a value is, from 0 to 1. */
    double share(double value) {
        return Math.max(0, Math.min(1, value / (step.doubleValue() * steps)));
    }

    /** One for each step, and one for zero. */
    List<String> labels() {
        String format = "%,." + Math.max(0, step.scale()) + "f";
        return IntStream.rangeClosed(0, steps)
                .mapToObj(i -> String.format(Locale.ROOT, format, step.multiply(BigDecimal.valueOf(i))))
                .toList();
    }
}
