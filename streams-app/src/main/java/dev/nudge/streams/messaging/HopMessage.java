package dev.nudge.streams.messaging;

import dev.nudge.bandit.Arm;
import dev.nudge.events.Context;
import dev.nudge.events.Reward;
import dev.nudge.schemas.DeadLetter;
import dev.nudge.streams.agent.Reservation;
import dev.nudge.streams.budget.BudgetMessage;
import dev.nudge.streams.lift.LiftPoint;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A message to a partition. Every change of a partition's state arrives as one, so they have one order. */
public sealed interface HopMessage {
    /**
     * Where an input record came from, and when Kafka appended it.
     *
     * @param replyTo the partition of the replies topic at which an instance waits for the answer, or {@link #NOBODY}
     */
    record Source(int partition, long offset, long appendedAt, int replyTo) {
        public static final int NOBODY = -1;

        public Source(int partition, long offset, long appendedAt) {
            this(partition, offset, appendedAt, NOBODY);
        }
    }

    /**
     * A context for the partition of its cell.
     *
     * @param visited the partitions that have passed it on, because they do not remember it and it is not theirs to decide
     */
    record Request(
            Source source,
            Context context,
            List<Integer> visited,
            @Nullable Reservation reservation) implements HopMessage {
        public Request(Source source, Context context) {
            this(source, context, List.of(), null);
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

    /** For partition 0, which keeps how each lift has narrowed. */
    record AboutLift(LiftPoint point) implements HopMessage {}

    /**
     * Past rewards for the partition of their cells.
     *
     * @param run tells one {@code nudge learn} from another
     * @param sent how many messages that run has sent to this partition, with this one
     */
    record Rows(String campaign, long layout, long run, long sent, List<Row> rows) implements HopMessage {}

    /** @param digest the same for equal rows */
    record Row(long digest, double[] features, List<String> segments, Arm arm, double reward) {}

    /** From a partition to itself: before these offsets, two of its changelogs hold only decisions that have been deleted. */
    record Swept(long decisionsEnd, long repeatsEnd) implements HopMessage {}

    /** Whether it carries a context or a reward. */
    default boolean isInput() {
        return this instanceof Request || this instanceof Reserve || this instanceof Answer;
    }
}
