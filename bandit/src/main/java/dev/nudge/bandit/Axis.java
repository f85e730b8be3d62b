package dev.nudge.bandit;

import java.math.BigDecimal;

/**
 * A feature or an arm dimension, in real units.
 *
 * @param step the distance between allowed values, counted from {@code min}; 0 allows every value
 */
public record Axis(String name, double min, double max, double step) {
    public Axis {
        if (!Double.isFinite(max - min) || min >= max) {
            throw new IllegalArgumentException("min must be below max, and both must be finite");
        }
        if (!Double.isFinite(step) || step < 0) {
            throw new IllegalArgumentException("step must be above zero");
        }
        if (step > 0 && (max - min) / step > 1e12) {
            throw new IllegalArgumentException("step is too small for this range; leave it out to allow every value");
        }
    }

    public Axis(String name, double min, double max) {
        this(name, min, max, 0);
    }

    public boolean contains(double value) {
        return value >= min && value <= max;
    }

    /** Where the value lies between 0 and 1. A value outside the range counts as the nearer bound. */
    public double toUnit(double value) {
        return Math.max(0, Math.min(1, (value - min) / (max - min)));
    }

    /** The allowed value nearest to a point between 0 and 1. */
    public double fromUnit(double unit) {
        double offset = unit * (max - min);
        return step == 0 ? Math.min(max, min + offset) : level(Math.min(Math.round(offset / step), levels() - 1));
    }

    /** How many values are allowed; {@code Long.MAX_VALUE} without a step. */
    public long levels() {
        return step == 0 ? Long.MAX_VALUE : (long) Math.floor((max - min) / step + 1e-9) + 1;
    }

    /** The allowed value with this number, in decimal arithmetic so that three steps of 0.1 make 0.3. */
    public double level(long number) {
        BigDecimal offset = BigDecimal.valueOf(step).multiply(BigDecimal.valueOf(number));
        return Math.min(max, BigDecimal.valueOf(min).add(offset).doubleValue());
    }

    @Override
    public String toString() {
        return name + " " + plain(min) + ".." + plain(max) + (step == 0 ? "" : " step " + plain(step));
    }

    private static String plain(double value) {
        return BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
    }
}
