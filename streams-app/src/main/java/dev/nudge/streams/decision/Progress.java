package dev.nudge.streams.decision;

import dev.nudge.events.OutcomeStatus;
import dev.nudge.streams.store.ByteReader;
import dev.nudge.streams.store.ByteWriter;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What has happened to a decision since it was made.
 *
 * @param outcome null while it is open
 * @param rating the first rating, or the sum so far
 * @param rewardIds digests of the ids that are in the sum
 * @param awaitsRating it is counted among the decisions that are accepted and not yet rated
 * @param superseded its window is over, and the same context has got a new decision
 */
public record Progress(
        boolean accepted,
        @Nullable OutcomeStatus outcome,
        @Nullable Double rating,
        long[] rewardIds,
        boolean superseded,
        boolean awaitsRating) {
    public static final Progress UNANSWERED = new Progress(false, null, null, new long[0], false, false);

    private static final OutcomeStatus[] OUTCOMES = OutcomeStatus.values();

    public boolean answered() {
        return accepted || outcome == OutcomeStatus.DECLINED;
    }

    public Progress accept() {
        return new Progress(true, outcome, rating, rewardIds, superseded, awaitsRating);
    }

    public Progress end(OutcomeStatus status) {
        return new Progress(accepted, status, rating, rewardIds, superseded, awaitsRating);
    }

    public Progress supersede() {
        return new Progress(accepted, outcome, rating, rewardIds, true, awaitsRating);
    }

    public Progress awaitingRating(boolean awaits) {
        return new Progress(accepted, outcome, rating, rewardIds, superseded, awaits);
    }

    public boolean hasCounted(String rewardId) {
        long digest = digest(rewardId);
        return Arrays.stream(rewardIds).anyMatch(id -> id == digest);
    }

    public Progress add(double reward, @Nullable String rewardId) {
        long[] ids = rewardIds;
        if (rewardId != null) {
            ids = Arrays.copyOf(ids, ids.length + 1);
            ids[ids.length - 1] = digest(rewardId);
        }
        return new Progress(
                accepted, outcome, rating == null ? reward : rating + reward, ids, superseded, awaitsRating);
    }

    private static long digest(String rewardId) {
        return new ByteWriter().text(rewardId).digest();
    }

    void write(ByteWriter out, int version) {
        out.flag(accepted)
                .tag(outcome == null ? 0 : outcome.ordinal())
                .optionalReal(rating)
                .numbers(rewardIds)
                .flag(superseded);
        if (version > 1) {
            out.flag(awaitsRating);
        }
    }

    static Progress read(ByteReader in) {
        boolean accepted = in.flag();
        OutcomeStatus outcome = in.choice(OUTCOMES);
        return new Progress(
                accepted,
                outcome == OutcomeStatus.UNKNOWN ? null : outcome,
                in.optionalReal(),
                in.numbers(),
                in.flag(),
                in.version() > 1 && in.flag());
    }
}
