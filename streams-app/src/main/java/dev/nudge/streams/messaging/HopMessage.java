package dev.nudge.streams.messaging;

import dev.nudge.events.Context;
import dev.nudge.events.Reward;
import dev.nudge.schemas.DeadLetter;
import dev.nudge.streams.agent.Reservation;
import dev.nudge.streams.budget.BudgetMessage;
import org.jspecify.annotations.Nullable;

/** A message to a partition. Every change of a partition's state arrives as one, so they have one order. */
public sealed interface HopMessage {
    /** Where an input record came from, and when Kafka appended it. */
    record Source(int partition, long offset, long appendedAt) {}

    /**
     * A context for the partition of its cell.
     *
     * @param forwarded whether a partition has already passed it on, because its instance routes it differently
     */
    record Request(
            Source source,
            Context context,
            boolean forwarded,
            @Nullable Reservation reservation) implements HopMessage {
        public Request(Source source, Context context) {
            this(source, context, false, null);
        }
    }

    /** A context of a campaign with {@code perAgent}, for the partition of its agent. It goes on as a {@link Request}. */
    record Reserve(Source source, Context context, String agentId) implements HopMessage {}

    /** Gives an agent back what was reserved and not offered, or offered and voided. */
    record Release(String campaign, String agentId, long period, long micros, long sentAt) implements HopMessage {}

    record Answer(Source source, Reward reward) implements HopMessage {}

    /** Every input record that Kafka appended by {@code watermark} has come through before this message. */
    record Tick(long watermark) implements HopMessage {}

    record Reset(String campaign) implements HopMessage {}

    /** A record went to dead letters before the hop, where there is no store to count it. */
    record Refused(DeadLetter.Code code) implements HopMessage {}

    record AboutBudget(BudgetMessage message) implements HopMessage {}

    /** What a partition has learned about a campaign, for the pool of another. */
    record Summary(String campaign, long layout, int from, byte[] summary) implements HopMessage {}

    /** Whether it carries a context or a reward. */
    default boolean isInput() {
        return this instanceof Request || this instanceof Reserve || this instanceof Answer;
    }
}
