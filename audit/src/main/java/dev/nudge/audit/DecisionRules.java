package dev.nudge.audit;

import dev.nudge.audit.Breach.Kind;
import dev.nudge.audit.Findings.Total;
import dev.nudge.events.Compensation;
import dev.nudge.events.CompensationStatus;
import dev.nudge.events.Outcome;
import dev.nudge.events.OutcomeStatus;
import dev.nudge.events.Recommendation;
import dev.nudge.events.Reward;
import dev.nudge.schemas.Topic;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Promises 1 to 3 and {@code maxOffer}, for one decision: its outputs are each there once, and they agree. */
final class DecisionRules {
    /** Decisions of one cell expire in order, so an open one behind an expired one has been passed over. */
    private static final class CellExpiry {
        Instant latestExpired = Instant.MIN;

        @Nullable
        Recommendation earliestOpen;
    }

    private final Retention retention;
    private final Findings findings;
    private final AnswerRules answers;
    private final OwnerRules owner;
    private final Map<String, CellExpiry> cells = new HashMap<>();

    DecisionRules(Retention retention, Findings findings, AnswerRules answers, OwnerRules owner) {
        this.owner = owner;
        this.retention = retention;
        this.findings = findings;
        this.answers = answers;
    }

    void check(Trail trail) {
        String id = trail.id();
        Recommendation decision =
                once(trail.events(Topic.RECOMMENDATIONS, r -> !r.getRepeat()), Kind.DECIDED_TWICE, id, "decisions");
        Compensation offer = once(
                trail.events(Topic.COMPENSATIONS, DecisionRules::isOffer), Kind.OFFERED_TWICE, id, "OFFERED events");
        Compensation settlement = once(
                trail.events(Topic.COMPENSATIONS, c -> !isOffer(c)), Kind.SETTLED_TWICE, id, "PAYABLE or VOID events");
        Outcome outcome = once(trail.events(Topic.OUTCOMES, o -> true), Kind.OUTCOME_TWICE, id, "outcomes");
        count(trail, decision, offer, settlement, outcome);
        compare(trail, decision, offer, settlement, outcome);
        if (!trail.outputsSettled()) {
            return;
        }
        if (decision == null) {
            boolean anyOutput = trail.all().stream().anyMatch(seen -> !(seen.event() instanceof Reward));
            if (anyOutput
                    && (retention.isWhole(Topic.RECOMMENDATIONS)
                            || (offer != null
                                    && retention.holds(
                                            Topic.RECOMMENDATIONS,
                                            offer.getTimestamp().toEpochMilli())))) {
                findings.breach(Kind.NO_SUCH_DECISION, id, "there are events for a decision that was never made");
            }
            return;
        }
        long madeAt = decision.getTimestamp().toEpochMilli();
        boolean moneyWhole = retention.holds(Topic.COMPENSATIONS, madeAt);
        boolean outcomesWhole = retention.holds(Topic.OUTCOMES, madeAt);
        if (moneyWhole && decision.getOfferMicros() > 0) {
            require(
                    offer != null,
                    Kind.OFFER_MISSING,
                    id,
                    "the recommendation has an offer, and there is no OFFERED event");
            require(
                    outcome == null || settlement != null,
                    Kind.SETTLEMENT_MISSING,
                    id,
                    "the decision has ended, and its offer is neither PAYABLE nor VOID");
        }
        if (outcomesWhole) {
            require(
                    outcome != null || settlement == null || isPayable(settlement),
                    Kind.OUTCOME_MISSING,
                    id,
                    "the offer is VOID, and there is no outcome");
            noteExpiry(decision, outcome);
        }
        if (moneyWhole
                && outcomesWhole
                && retention.holds(Topic.REWARDS, madeAt)
                && retention.holdsDeadLetters(madeAt)) {
            answers.check(decision, trail.of(Topic.REWARDS), settlement, outcome);
        }
    }

    void finish() {
        cells.values().forEach(cell -> {
            if (cell.earliestOpen != null && cell.earliestOpen.getExpiresAt().isBefore(cell.latestExpired)) {
                findings.breach(
                        Kind.OUTCOME_MISSING,
                        cell.earliestOpen.getDecisionId(),
                        "it is still open, although later decisions of its cell have expired");
            }
        });
    }

    private void count(
            Trail trail,
            @Nullable Recommendation decision,
            @Nullable Compensation offer,
            @Nullable Compensation settlement,
            @Nullable Outcome outcome) {
        if (decision != null) {
            findings.count(Total.DECISIONS, 1);
            findings.count(
                    Total.OPEN,
                    outcome == null
                                    && retention.holds(
                                            Topic.OUTCOMES,
                                            decision.getTimestamp().toEpochMilli())
                            ? 1
                            : 0);
        }
        findings.count(
                Total.REPEATS,
                trail.events(Topic.RECOMMENDATIONS, Recommendation::getRepeat).size());
        findings.count(Total.OUTCOMES, outcome == null ? 0 : 1);
        findings.count(Total.LEARNED, outcome == null || outcome.getLearnedReward() == null ? 0 : 1);
        if (offer != null && settlement == null) {
            findings.countMoney(Total.OFFERED_MICROS, offer);
        }
        // Every one of them, since a payment system would pay a second PAYABLE too.
        trail.events(Topic.COMPENSATIONS, c -> !isOffer(c))
                .forEach(each -> findings.countMoney(isPayable(each) ? Total.PAYABLE_MICROS : Total.VOID_MICROS, each));
    }

    /** What must hold between any events that are there, whatever else is missing. */
    private void compare(
            Trail trail,
            @Nullable Recommendation decision,
            @Nullable Compensation offer,
            @Nullable Compensation settlement,
            @Nullable Outcome outcome) {
        String id = trail.id();
        List<Recommendation> published = trail.events(Topic.RECOMMENDATIONS, r -> true);
        require(
                published.stream()
                                .map(r -> Arrays.asList(r.getArm(), r.getItem(), r.getOfferMicros(), r.getExpiresAt()))
                                .distinct()
                                .count()
                        <= 1,
                Kind.REPEAT_DIFFERS,
                id,
                "it was published again with another arm, offer or expiry");
        List<Compensation> money = trail.events(Topic.COMPENSATIONS, c -> true);
        long amount = decision != null
                ? decision.getOfferMicros()
                : money.isEmpty() ? 0 : money.get(0).getAmountMicros();
        require(
                money.stream().allMatch(c -> c.getAmountMicros() == amount && amount > 0),
                Kind.AMOUNT_DIFFERS,
                id,
                "its compensation events are not all for its offer of " + amount + " micros, above zero");
        if (offer != null) {
            require(
                    offer.getMaxOfferMicros() == null || offer.getAmountMicros() <= offer.getMaxOfferMicros(),
                    Kind.OVER_MAX_OFFER,
                    id,
                    offer.getAmountMicros() + " micros were offered under a maxOffer of " + offer.getMaxOfferMicros());

            require(
                    owner.periods(offer.getCampaign(), offer.getTimestamp()).contains(offer.getPeriod())
                            && money.stream().allMatch(c -> c.getPeriod().equals(offer.getPeriod())),
                    Kind.WRONG_PERIOD,
                    id,
                    "it was offered at " + offer.getTimestamp() + ", and is counted in another period");
        }
        if (outcome != null && (decision != null || settlement != null)) {
            boolean taken =
                    outcome.getStatus() == OutcomeStatus.REWARDED || outcome.getStatus() == OutcomeStatus.ACCEPTED;
            require(
                    outcome.getPaidMicros() == (taken ? amount : 0),
                    Kind.AMOUNT_DIFFERS,
                    id,
                    "its outcome is " + outcome.getStatus() + " with " + outcome.getPaidMicros()
                            + " micros paid, for an offer of " + amount);
            if (settlement != null) {
                require(
                        taken
                                ? isPayable(settlement)
                                : String.valueOf(settlement.getReason())
                                        .equals(outcome.getStatus().name()),
                        Kind.WRONG_SETTLEMENT,
                        id,
                        "its offer is " + settlement.getStatus() + ", and its outcome is " + outcome.getStatus());
            }
        }
    }

    private void noteExpiry(Recommendation decision, @Nullable Outcome outcome) {
        CellExpiry cell =
                cells.computeIfAbsent(decision.getCampaign() + " " + decision.getCell(), name -> new CellExpiry());
        if (outcome == null) {
            if (cell.earliestOpen == null || decision.getExpiresAt().isBefore(cell.earliestOpen.getExpiresAt())) {
                cell.earliestOpen = decision;
            }
        } else if (outcome.getStatus() == OutcomeStatus.EXPIRED || outcome.getStatus() == OutcomeStatus.ACCEPTED) {
            require(
                    !outcome.getTimestamp().isBefore(decision.getExpiresAt()),
                    Kind.EXPIRED_EARLY,
                    decision.getDecisionId(),
                    "it ended as " + outcome.getStatus() + " before " + decision.getExpiresAt());
            cell.latestExpired = Collections.max(List.of(cell.latestExpired, decision.getExpiresAt()));
        }
    }

    private <T> @Nullable T once(List<T> events, Kind kind, String id, String what) {
        require(events.size() <= 1, kind, id, "it has " + events.size() + " " + what);
        return events.isEmpty() ? null : events.get(0);
    }

    private void require(boolean holds, Kind kind, String id, String otherwise) {
        if (!holds) {
            findings.breach(kind, id, otherwise);
        }
    }

    static boolean isOffer(Compensation event) {
        return event.getStatus() == CompensationStatus.OFFERED;
    }

    static boolean isPayable(Compensation event) {
        return event.getStatus() == CompensationStatus.PAYABLE;
    }
}
