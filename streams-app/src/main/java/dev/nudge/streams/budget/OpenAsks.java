package dev.nudge.streams.budget;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * The asks of one campaign that have had no answer, in both directions. It is kept on the heap only, so a task that has
 * just started assumes that it has asked nobody, and that everybody has asked it.
 */
final class OpenAsks {
    /** Long enough for the answers to come back. */
    private static final long PAUSE_MILLIS = 200;
    /** An instance of the first release invites nobody to ask again, so an open ask lapses. */
    private static final long LAPSE_MILLIS = 300_000;

    private static final long NOT_ASKED = Long.MAX_VALUE;

    private final int self;
    private final BitSet askedEarly = new BitSet();
    private final BitSet askedInNeed = new BitSet();
    /** For each partition that asked this one in vain, the free money that would be worth its asking again. */
    private final long[] worthAskingAt;

    private long period;
    private long revision;
    private long lapseAt;
    private long quietUntil;

    OpenAsks(int self, int partitions) {
        this.self = self;
        this.worthAskingAt = new long[partitions];
        Arrays.setAll(worthAskingAt, other -> other == self ? NOT_ASKED : 1);
    }

    /**
     * The partitions to ask now: those that have no ask of this one open.
     *
     * @param inNeed whether it lacks money, and is not merely low; that is worth asking once more for
     */
    int[] toAsk(Allowance allowance, boolean inNeed, long now) {
        if (now >= lapseAt
                || period != allowance.period()
                || revision != allowance.budget().revision()) {
            period = allowance.period();
            revision = allowance.budget().revision();
            lapseAt = now + LAPSE_MILLIS;
            askedEarly.clear();
            askedInNeed.clear();
        } else if (now < quietUntil) {
            return new int[0];
        }
        quietUntil = now + PAUSE_MILLIS;
        int[] others = IntStream.range(0, worthAskingAt.length)
                .filter(other -> other != self && !askedInNeed.get(other) && (inNeed || !askedEarly.get(other)))
                .toArray();
        Arrays.stream(others).forEach((inNeed ? askedInNeed : askedEarly)::set);
        return others;
    }

    void answeredBy(int other) {
        askedEarly.clear(other);
        askedInNeed.clear(other);
    }

    void leftUnanswered(int asker, long worthAskingAtMicros) {
        worthAskingAt[asker] = worthAskingAtMicros;
    }

    /** The partitions whose open ask this much free money could answer. Each is given once. */
    int[] toInvite(long free) {
        int[] askers = IntStream.range(0, worthAskingAt.length)
                .filter(other -> free >= worthAskingAt[other])
                .toArray();
        Arrays.stream(askers).forEach(asker -> worthAskingAt[asker] = NOT_ASKED);
        return askers;
    }
}
