package dev.nudge.streams.decision;

import static java.util.Objects.requireNonNull;

import dev.nudge.bandit.ContextSpace;
import dev.nudge.bandit.campaign.Cell;
import dev.nudge.bandit.campaign.Pricing;
import dev.nudge.events.Compensation;
import dev.nudge.events.CompensationStatus;
import dev.nudge.events.Outcome;
import dev.nudge.events.Recommendation;
import dev.nudge.events.VoidReason;
import dev.nudge.streams.ledger.Terms;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The events that are written about a decision. */
public final class DecisionEvents {
    private DecisionEvents() {}

    public static Recommendation recommendation(Decision decision, Terms terms, boolean repeat) {
        return new Recommendation(
                terms.campaign(),
                decision.cell().id(),
                decision.id().toString(),
                decision.eventId(),
                decision.agentId(),
                terms.currency(),
                Instant.ofEpochMilli(decision.madeAt(terms)),
                named(terms.armNames(), decision.arm().values()),
                named(terms.armNames(), decision.greedyArm().values()),
                decision.arm().item(),
                decision.greedyArm().item(),
                decision.estimate(),
                decision.gap(),
                decision.offerMicros(),
                decision.limitedBy(),
                Instant.ofEpochMilli(decision.id().expiresAt()),
                repeat,
                decision.progress().answered(),
                decision.origin().group(),
                decision.origin().propensity());
    }

    public static Compensation compensation(
            Decision decision, Terms terms, CompensationStatus status, @Nullable VoidReason reason, long now) {
        Pricing pricing = terms.pricing();
        return new Compensation(
                terms.campaign(),
                decision.cell().id(),
                decision.id().toString(),
                decision.eventId(),
                decision.agentId(),
                terms.currency(),
                Instant.ofEpochMilli(now),
                status,
                decision.offerMicros(),
                decision.gap(),
                reason,
                pricing.calendar().label(decision.madeAt(terms)),
                limit(pricing.budgetMicros()),
                limit(pricing.maxOfferMicros()));
    }

    public static Outcome outcome(
            Decision decision, Terms terms, @Nullable Double reward, @Nullable Double learned, long now) {
        return new Outcome(
                terms.campaign(),
                decision.cell().id(),
                decision.id().toString(),
                decision.eventId(),
                decision.agentId(),
                terms.currency(),
                Instant.ofEpochMilli(now),
                requireNonNull(decision.progress().outcome()),
                named(terms.featureNames(), decision.features()),
                segments(decision, terms),
                named(terms.armNames(), decision.arm().values()),
                decision.arm().item(),
                reward,
                learned,
                decision.gap(),
                decision.progress().accepted() ? decision.offerMicros() : 0,
                decision.origin().group(),
                decision.origin().propensity(),
                terms.controlShare());
    }

    /** Leaves out an optional feature that was missing. */
    public static Map<String, Double> named(List<String> names, double[] values) {
        Map<String, Double> named = new LinkedHashMap<>();
        for (int i = 0; i < values.length; i++) {
            if (!Double.isNaN(values[i])) {
                named.put(names.get(i), values[i]);
            }
        }
        return named;
    }

    /** As the context gave them. */
    public static Map<String, String> segments(Decision decision, Terms terms) {
        Map<String, String> segments = segments(terms.segmentNames(), decision.cell());
        List<String> given = decision.origin().givenSegments();
        for (int i = 0; i < given.size(); i++) {
            if (decision.cell().segments().get(i).equals(ContextSpace.ANY_VALUE)) {
                String value = given.get(i);
                segments.compute(terms.segmentNames().get(i), (name, wildcard) -> value.isEmpty() ? null : value);
            }
        }
        return segments;
    }

    public static Map<String, String> segments(List<String> names, Cell cell) {
        Map<String, String> named = new LinkedHashMap<>();
        for (int i = 0; i < names.size(); i++) {
            named.put(names.get(i), cell.segments().get(i));
        }
        return named;
    }

    /** Null for no limit. */
    public static @Nullable Long limit(long micros) {
        return micros == Pricing.UNLIMITED ? null : micros;
    }
}
