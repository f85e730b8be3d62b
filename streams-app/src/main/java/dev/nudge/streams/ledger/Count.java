package dev.nudge.streams.ledger;

import dev.nudge.events.Limit;

/** What a campaign's totals count. They are stored by position, so a new one goes last. */
public enum Count {
    DECISIONS,
    REWARDED,
    ACCEPTED,
    DECLINED,
    EXPIRED,
    /** Decisions with an offer above zero. */
    OFFERS,
    LIMITED_BY_MAX_OFFER,
    LIMITED_BY_BUDGET,
    REPEATS,
    /** Rewards that changed nothing, because an earlier one had settled the matter. */
    IGNORED_REWARDS,
    SNAPPED_FEATURES,
    /** Everything that was ever offered, whatever became of it. */
    OFFERED_MICROS,
    PAYABLE_MICROS,
    VOID_MICROS,
    /** Times that a cell found that its rewards had changed. */
    DETECTED_CHANGES,
    LIMITED_BY_PER_AGENT,
    LIMITED_BY_PACING,
    LIMITED_BY_PAUSED,
    /** Open decisions that are accepted and have no rating yet. It is the one count that also falls. */
    AWAITING_RATING;

    /** The first release knows this many, and refuses totals with more. */
    static final int OF_FIRST_RELEASE = 14;

    public static Count of(Limit limit) {
        return switch (limit) {
            case MAX_OFFER -> LIMITED_BY_MAX_OFFER;
            case PER_AGENT -> LIMITED_BY_PER_AGENT;
            case PACING -> LIMITED_BY_PACING;
            case PAUSED -> LIMITED_BY_PAUSED;
            case BUDGET, UNKNOWN -> LIMITED_BY_BUDGET;
        };
    }
}
