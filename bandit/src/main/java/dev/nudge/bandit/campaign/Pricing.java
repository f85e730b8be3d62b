package dev.nudge.bandit.campaign;

import java.time.LocalDate;
import java.util.Currency;
import org.jspecify.annotations.Nullable;

/** Turns gaps into money, counted in millionths of the currency unit, and holds the limits on it. */
public record Pricing(
        @Nullable Currency currency, double perRewardUnit, long maxOfferMicros, long budgetMicros, Period period) {
    public static final long UNLIMITED = Long.MAX_VALUE;

    private static final double MICROS = 1e6;
    private static final long[] MINOR_UNIT_MICROS = {1_000_000, 100_000, 10_000, 1_000, 100, 10, 1};

    /** The stretch of time that one budget covers. */
    public enum Period {
        TOTAL,
        DAY;

        /** Numbers the periods in ascending order. */
        public long number(long epochMillis) {
            return this == TOTAL ? 0 : Math.floorDiv(epochMillis, 86_400_000L);
        }

        /** {@code total}, or the UTC date. */
        public String label(long epochMillis) {
            return this == TOTAL
                    ? "total"
                    : LocalDate.ofEpochDay(number(epochMillis)).toString();
        }
    }

    public Pricing {
        if (!(perRewardUnit > 0) || Double.isInfinite(perRewardUnit)) {
            throw new IllegalArgumentException("perRewardUnit must be above zero");
        }
        if (maxOfferMicros < 0 || budgetMicros < 0) {
            throw new IllegalArgumentException("maxOffer and budget cannot be negative");
        }
    }

    /** The gap's price: rounded half-even to a millionth, so that binary noise costs nothing, then up to a coin. */
    public long offerMicros(double gap) {
        // The cap leaves room to round up; no campaign can pay it.
        long micros = (long) Math.min(Math.rint(gap * perRewardUnit * MICROS), 0x1p62);
        int digits = currency == null ? -1 : currency.getDefaultFractionDigits();
        long coin = digits < 0 ? 1 : MINOR_UNIT_MICROS[digits];
        return (micros + coin - 1) / coin * coin;
    }

    /** What an amount is worth to an agent, in reward units. */
    public double rewardUnits(long micros) {
        return micros / MICROS / perRewardUnit;
    }
}
