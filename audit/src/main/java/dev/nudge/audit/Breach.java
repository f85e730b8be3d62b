package dev.nudge.audit;

/**
 * A broken promise.
 *
 * @param id the decisionId, eventId or record that shows it
 */
public record Breach(int promise, Kind kind, String id, String message) {
    /** What went wrong, and the number of the promise that rules it out. */
    public enum Kind {
        LOST_INPUT(1),
        DECISION_WITHOUT_CONTEXT(1),
        DEAD_LETTER_TWICE(1),
        OUTCOME_TWICE(1),
        OUTCOME_MISSING(1),
        NO_SUCH_DECISION(1),
        UNREADABLE_OUTPUT(1),
        DECIDED_TWICE(2),
        REPEAT_DIFFERS(2),
        OFFERED_TWICE(3),
        SETTLED_TWICE(3),
        OFFER_MISSING(3),
        SETTLEMENT_MISSING(3),
        AMOUNT_DIFFERS(3),
        WRONG_SETTLEMENT(3),
        WRONG_REWARD(4),
        WRONG_OUTCOME(5),
        EXPIRED_EARLY(6),
        REWARD_IN_TIME_IGNORED(6),
        OVER_MAX_OFFER(7),
        OVER_BUDGET(7),
        WRONG_PERIOD(7),
        OVER_PER_AGENT(10),
        OFFER_WITHOUT_AGENT(10),
        OFFER_WHILE_PAUSED(11),
        OLD_SETTINGS(12),
        OTHER_AGENTS_DECISION(13),
        CONTROL_PAID(14),
        GROUP_CHANGED(14),
        NOT_THE_BASELINE(14),
        OUTSIDE_LIMITS(15);

        private final int promise;

        Kind(int promise) {
            this.promise = promise;
        }

        Breach of(String id, String message) {
            return new Breach(promise, this, id, message);
        }
    }
}
