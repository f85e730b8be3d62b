package dev.nudge.streams.decision;

import dev.nudge.bandit.campaign.Pricing;
import dev.nudge.events.Limit;
import dev.nudge.streams.agent.Reservation;
import org.jspecify.annotations.Nullable;

/**
 * The most that each limit allows one offer now.
 *
 * @param agent what the agent's reservation allows, or unlimited in a campaign with no {@code perAgent}
 * @param budget what the partition's allowance allows
 */
record OfferLimits(long maxOffer, long agent, long budget) {
    static OfferLimits of(Pricing pricing, @Nullable Reservation reservation, long budget, long now) {
        long reserved = reservation == null ? 0 : reservation.usable(pricing, now);
        return new OfferLimits(pricing.maxOfferMicros(), pricing.capsAgents() ? reserved : Pricing.UNLIMITED, budget);
    }

    long most() {
        return Math.min(mostWithMoney(), budget);
    }

    /** The most that could be offered if the budget were no limit. */
    long mostWithMoney() {
        return Math.min(maxOffer, agent);
    }

    Limit tightest() {
        if (most() == maxOffer) {
            return Limit.MAX_OFFER;
        }
        return most() == agent ? Limit.PER_AGENT : Limit.BUDGET;
    }
}
