package dev.nudge.bandit.campaign;

import dev.nudge.bandit.Arm;
import dev.nudge.bandit.internal.SeededRandom;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A campaign's control group.
 *
 * @param share of the agents, from 0 to 1
 * @param baseline what they get where a context names nothing; null if every context must name it
 */
public record Control(double share, @Nullable Arm baseline) {
    /** Agents are counted in this many buckets, which do not depend on their group. */
    public static final int BUCKETS = 256;

    private static final long FNV_PRIME = 0x100000001b3L;

    public Control {
        if (!(share >= 0 && share <= 1)) {
            throw new IllegalArgumentException("share must be from 0 to 1, such as 0.1");
        }
    }

    /**
     * Places an agent in a campaign. Groups and stored counts follow from it, so it must never change.
     *
     * @param eventId stands for the agent where there is none
     */
    public static long place(String campaign, @Nullable String agentId, String eventId) {
        long hash = 0;
        for (String text : List.of(campaign, agentId == null ? eventId : agentId)) {
            for (int i = 0; i < text.length(); i++) {
                hash = (hash ^ text.charAt(i)) * FNV_PRIME;
            }
            hash = SeededRandom.mix(hash + text.length());
        }
        return hash;
    }

    public static int bucket(long place) {
        return (int) (place & (BUCKETS - 1));
    }

    /** The high bits of a place are a fixed number below 1, so a larger share only adds agents. */
    public boolean holds(long place) {
        return (place >>> 11) * 0x1p-53 < share;
    }
}
