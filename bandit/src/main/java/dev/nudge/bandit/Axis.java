package dev.nudge.bandit;

import java.math.BigDecimal;

/**
 * A feature or an arm dimension, in real units.
 *
 * @param step the distance between allowed values, counted from {@code min}; 0 allows every value
 * @param log whether equal ratios, and not equal differences, count as equally far apart
 * @param optional whether a context may leave this feature out
 */
public record Axis(String name, double min, double max, double step, boolean log, boolean optional) {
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
        if (log && !(min > 0 && Double.isFinite((max + step) / min))) {
            throw new IllegalArgumentException("scale: log needs a min above zero");
        }
    }

    public Axis(String name, double min, double max, double step) {
        this(name, min, max, step, false, false);
    }

    public Axis(String name, double min, double max) {
        this(name, min, max, 0);
    }

    public boolean contains(double value) {
        return value >= min && value <= max;
    }

    /** Where the value lies between 0 and 1. A value outside the range counts as the nearer bound. */
    public double toUnit(double value) {
        double unit = log
                ? StrictMath.log(Math.max(min, value) / min) / StrictMath.log(max / min)
                : (value - min) / (max - min);
        return Math.max(0, Math.min(1, unit));
    }

    /** The allowed value nearest to a point between 0 and 1. */
    public double fromUnit(double unit) {
        double offset = log && unit < 1 ? min * StrictMath.expm1(unit * StrictMath.log(max / min)) : unit * (max - min);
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

    /** The number of the allowed value that is nearest to any value. The axis must have a step. */
    public long nearestLevel(double value) {
        return Math.max(0, Math.min(levels() - 1, Math.round((value - min) / step)));
    }

    @Override
    public String toString() {
        return name + " " + plain(min) + ".." + plain(max) + (step == 0 ? "" : " step " + plain(step))
                + (log ? " log" : "") + (optional ? " optional" : "");
    }

    static String plain(double value) {
        return BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
    }
}
