package dev.nudge.bandit;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Which rewards count, and for how long.
 *
 * @param defaultReward what a decision teaches when its window ends with no rating; null teaches nothing
 * @param clips whether a rating out of range counts as the nearer bound
 * @param declined what a decline teaches; null teaches nothing
 * @param value what one reward unit is worth in money; null takes the price of a gap
 */
public record RewardRules(
        double min,
        double max,
        Duration window,
        Aggregation aggregation,
        @Nullable Double defaultReward,
        boolean clips,
        @Nullable Double declined,
        @Nullable Double value) {
    public static final Duration DEFAULT_WINDOW = Duration.ofMinutes(10);

    /** How several ratings of one decision combine. */
    public enum Aggregation {
        FIRST,
        SUM
    }

    public RewardRules {
        // Far inside the range of a double, so that sums of squares stay finite.
        if (!(min < max) || min < -1e15 || max > 1e15) {
            throw new IllegalArgumentException("min must be below max, and both must lie within ±1e15");
        }
        if (window.compareTo(Duration.ofMillis(1)) < 0 || window.compareTo(Duration.ofDays(366)) > 0) {
            throw new IllegalArgumentException("window must be between 1ms and 366d");
        }
        if (defaultReward != null && !(defaultReward >= min && defaultReward <= max)) {
            throw new IllegalArgumentException("default must lie between min and max");
        }
        if (declined != null && !(declined >= min && declined <= max)) {
            throw new IllegalArgumentException("declined must lie between min and max");
        }
        if (value != null && !(value > 0 && value <= 1e12)) {
            throw new IllegalArgumentException("value must be above zero, and at most 1e12");
        }
    }

    public RewardRules(
            double min, double max, Duration window, Aggregation aggregation, @Nullable Double defaultReward) {
        this(min, max, window, aggregation, defaultReward, false, null, null);
    }

    public RewardRules(double min, double max) {
        this(min, max, DEFAULT_WINDOW, Aggregation.FIRST, null);
    }

    public boolean allows(double reward) {
        return reward >= min && reward <= max;
    }

    /** Whether a rating counts, as it is or clipped. */
    public boolean takes(double rating) {
        return clips || allows(rating);
    }

    public double clip(double reward) {
        return Math.max(min, Math.min(max, reward));
    }
}
