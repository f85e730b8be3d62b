package dev.nudge.streams.settings;

import java.util.Map;
import java.util.TreeMap;

/** The counts of shards that a campaign has had, and until when a decision that was made under each may be remembered. */
final class ShardChanges {
    /** Longer than a live instance takes to follow a change. */
    private static final long FOLLOW_MILLIS = 120_000;

    private final Map<Integer, Long> rememberedUntil = new TreeMap<>();

    /** 0 until the campaign has run. */
    private int shards;

    private long longestWindow;

    void add(InForce inForce, long time) {
        Definition definition = inForce.definition();
        if (definition == null) {
            // The first release records no definition, and has one shard.
            shards = shards == 0 && inForce.layout() != null ? 1 : shards;
            return;
        }
        longestWindow = Math.max(longestWindow, definition.reward().window().toMillis());
        if (shards != 0) {
            rememberedUntil.put(shards, time + FOLLOW_MILLIS + longestWindow);
        }
        shards = definition.shards();
        rememberedUntil.remove(shards);
    }

    /** Without the present count. */
    Map<Integer, Long> earlier() {
        return new TreeMap<>(rememberedUntil);
    }
}
