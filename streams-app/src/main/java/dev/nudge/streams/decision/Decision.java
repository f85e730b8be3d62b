package dev.nudge.streams.decision;

import dev.nudge.bandit.Arm;
import dev.nudge.bandit.campaign.Cell;
import dev.nudge.bandit.campaign.Control;
import dev.nudge.events.Limit;
import dev.nudge.streams.ledger.Terms;
import dev.nudge.streams.store.ByteReader;
import dev.nudge.streams.store.ByteWriter;
import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * One recommendation, as it is remembered until its window ends.
 *
 * @param termsId the {@link Terms#id()} of its terms
 * @param generation how often its campaign had been reset
 */
public record Decision(
        DecisionId id,
        long termsId,
        long generation,
        Cell cell,
        String eventId,
        @Nullable String agentId,
        double[] features,
        Arm arm,
        Arm greedyArm,
        double estimate,
        double gap,
        long offerMicros,
        @Nullable Limit limitedBy,
        Progress progress,
        Origin origin) {
    private static final int LATEST_VERSION = 2;
    private static final Limit[] LIMITS = Limit.values();

    /** Two contexts with the same key are the same request. */
    public static Bytes repeatKey(String campaign, Cell cell, String eventId) {
        return new ByteWriter(64)
                .text(campaign)
                .texts(cell.segments())
                .number(cell.square())
                .text(eventId)
                .key();
    }

    public long madeAt(Terms terms) {
        return id.expiresAt() - terms.reward().window().toMillis();
    }

    /** The {@link Control#place} of its agent. */
    long place(Terms terms) {
        return Control.place(terms.campaign(), agentId, eventId);
    }

    public Decision with(Progress next) {
        return new Decision(
                id,
                termsId,
                generation,
                cell,
                eventId,
                agentId,
                features,
                arm,
                greedyArm,
                estimate,
                gap,
                offerMicros,
                limitedBy,
                next,
                origin);
    }

    public byte[] encode() {
        int version = progress.awaitsRating()
                        || !origin.equals(Origin.UNRECORDED)
                        || (limitedBy != null && limitedBy.compareTo(Limit.BUDGET) > 0)
                ? 2
                : 1;
        ByteWriter out = new ByteWriter()
                .tag(version)
                .fixed(termsId, Long.BYTES)
                .number(generation)
                .texts(cell.segments())
                .number(cell.square())
                .text(eventId)
                .optionalText(agentId)
                .reals(features)
                .reals(arm.values())
                .optionalText(arm.item())
                .reals(greedyArm.values())
                .optionalText(greedyArm.item())
                .real(estimate)
                .real(gap)
                .number(offerMicros)
                .tag(limitedBy == null ? 0 : limitedBy.ordinal());
        progress.write(out, version);
        if (version > 1) {
            origin.write(out);
        }
        return out.bytes();
    }

    public static Decision decode(DecisionId id, byte[] bytes) {
        return ByteReader.read(
                "a decision",
                LATEST_VERSION,
                bytes,
                in -> new Decision(
                        id,
                        in.fixed(Long.BYTES),
                        in.number(),
                        new Cell(in.texts(), (int) in.number()),
                        in.text(),
                        in.optionalText(),
                        in.reals(),
                        new Arm(in.reals(), in.optionalText()),
                        new Arm(in.reals(), in.optionalText()),
                        in.real(),
                        in.real(),
                        in.number(),
                        limit(in.choice(LIMITS)),
                        Progress.read(in),
                        Origin.read(in)));
    }

    private static @Nullable Limit limit(Limit stored) {
        return stored == Limit.UNKNOWN ? null : stored;
    }
}
