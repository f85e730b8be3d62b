package dev.nudge.bandit.campaign;

import java.time.ZoneOffset;
import java.util.Currency;
import org.jspecify.annotations.Nullable;

/**
 * Turns gaps into money, counted in millionths of the currency unit, and holds the limits on it.
 *
 * @param perRewardUnit 0 where nobody needs paying
 * @param paced whether the budget is released evenly over its period
 */
public record Pricing(
        @Nullable Currency currency,
        double perRewardUnit,
        long maxOfferMicros,
        long budgetMicros,
        BudgetCalendar calendar,
        boolean paced,
        long perAgentMicros) {
    public static final long UNLIMITED = Long.MAX_VALUE;

    /** For {@code compensation: none}. */
    public static final Pricing NONE = new Pricing(null, 0, UNLIMITED, UNLIMITED, Period.TOTAL);

    private static final double MICROS = 1e6;
    private static final long[] MINOR_UNIT_MICROS = {1_000_000, 100_000, 10_000, 1_000, 100, 10, 1};

    /** The stretch of time that one budget covers. It is stored by position. */
    public enum Period {
        TOTAL,
        DAY,
        WEEK,
        MONTH
    }

    public Pricing {
        if (!(perRewardUnit >= 0) || Double.isInfinite(perRewardUnit)) {
            throw new IllegalArgumentException("perRewardUnit must be finite, and cannot be negative");
        }
        if (maxOfferMicros < 0 || budgetMicros < 0 || perAgentMicros < 0) {
            throw new IllegalArgumentException("maxOffer, budget and perAgent cannot be negative");
        }
        if (paced && (calendar.period() == Period.TOTAL || budgetMicros == UNLIMITED)) {
            throw new IllegalArgumentException(
                    "pacing spreads a budget over its period, so it needs a budget, and a period of day, week or month");
        }
    }

    /** In UTC, with no pacing and no cap for each agent. */
    public Pricing(
            @Nullable Currency currency, double perRewardUnit, long maxOfferMicros, long budgetMicros, Period period) {
        this(
                currency,
                perRewardUnit,
                maxOfferMicros,
                budgetMicros,
                new BudgetCalendar(period, ZoneOffset.UTC),
                false,
                UNLIMITED);
    }

    public Period period() {
        return calendar.period();
    }

    public boolean pays() {
        return perRewardUnit > 0;
    }

    public boolean capsAgents() {
        return perAgentMicros != UNLIMITED;
    }

    public Pricing withBudget(long micros) {
        return new Pricing(
                currency,
                perRewardUnit,
                maxOfferMicros,
                micros,
                calendar,
                paced && micros != UNLIMITED,
                perAgentMicros);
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
        return pays() ? micros / MICROS / perRewardUnit : 0;
    }
}
