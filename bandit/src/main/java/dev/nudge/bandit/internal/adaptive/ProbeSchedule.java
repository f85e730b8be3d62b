package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.internal.EntryWriter;
import dev.nudge.bandit.internal.StoredEntry;

/** When a cell tries a region whatever its index, and which. */
final class ProbeSchedule {
    /** The share of decisions that are probes is this over √t. */
    private static final double PROBE_SHARE = 0.2;
    /** Their rate falls no lower, so that a new peak is found however old the campaign is. */
    private static final double LEAST_PROBE_RATE = 1.0 / 400;
    /** A probe whose gap is larger than so many deviations of the noise counts as several. */
    private static final double PROBE_COST = 4;

    private static final double FOLLOW_UP_PROBES = 4;

    /** A probe is due once it reaches 1. */
    private double credit;

    private long count;

    /** @param seed spreads the first probes of a campaign's cells over time and over the arms */
    ProbeSchedule(long seed) {
        this.credit = (seed >>> 11) * 0x1p-53;
        this.count = seed & 0xFF;
    }

    /** The share of decisions that are probes, after so many since the last change. */
    static double share(double age) {
        return age > 0 ? Math.max(LEAST_PROBE_RATE, PROBE_SHARE / Math.sqrt(age)) : 0;
    }

    /** Counts a decision, and returns the number of the probe that it is to be, or -1. */
    long next(double age, double eagerness) {
        credit += eagerness * share(age);
        if (credit < 1) {
            return -1;
        }
        credit--;
        return count++;
    }

    void charge(double gap, double noise) {
        double usual = PROBE_COST * Math.sqrt(noise);
        credit -= usual > 0 ? Bounds.between(gap / usual - 1, 0, 100) : 0;
    }

    /** Makes a few probes due at once. */
    void hurry() {
        credit = FOLLOW_UP_PROBES;
    }

    void write(EntryWriter out) {
        out.putLong(count).putDoubles(credit);
    }

    void read(StoredEntry in) {
        count = in.count();
        credit = in.number(-1000, 1000);
    }
}
