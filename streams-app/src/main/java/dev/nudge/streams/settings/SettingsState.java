package dev.nudge.streams.settings;

import dev.nudge.bandit.campaign.Pricing;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The entries of the settings topic, folded in order. Every reader gets the same from them. It is thread-safe. */
public final class SettingsState {
    private final Map<String, InForce> campaigns = new LinkedHashMap<>();
    private final Map<String, SettingsHistory> histories = new HashMap<>();
    private final Map<String, SettingsEntry.Followed> followers = new HashMap<>();
    private final Map<String, ShardChanges> shardChanges = new HashMap<>();
    private final Map<String, Long> resetAt = new HashMap<>();
    private final List<SettingsEntry.Replayed> replays = new ArrayList<>();
    private volatile int replyPartitions;
    private volatile long beganAt = Long.MAX_VALUE;
    private volatile long upgradedAt = Long.MAX_VALUE;
    private volatile long latestChange = -1;
    private boolean everCapped;

    synchronized void add(SettingsEntry entry, long offset, long time) {
        beganAt = Math.min(beganAt, time);
        if (entry instanceof SettingsEntry.Followed followed) {
            followers.put(followed.instance(), followed);
            return;
        } else if (entry instanceof SettingsEntry.Confirmed confirmed) {
            histories.values().forEach(history -> history.confirmed(confirmed.offset(), time));
            return;
        } else if (entry instanceof SettingsEntry.Replies replies) {
            replyPartitions = replies.partitions();
            return;
        } else if (entry instanceof SettingsEntry.Replayed replayed) {
            replays.add(replayed);
            return;
        } else if (entry instanceof SettingsEntry.Upgraded) {
            upgradedAt = Math.min(upgradedAt, time);
        } else if (entry instanceof SettingsEntry.Started started) {
            InForce before = of(started.campaign());
            InForce after = put(started.campaign(), before.after(started, time), offset, time);
            if (started.reset()) {
                resetAt.put(started.campaign(), time);
                history(started.campaign())
                        .add(time, "reset", List.of(new Definition.Difference("reset", null, "learns afresh")));
            } else if (before.layout() != null) {
                history(started.campaign())
                        .add(
                                time,
                                "start",
                                before.differences(Definition.ofFirstRelease(started.layout(), after.budgetMicros())));
            }
        } else if (entry instanceof SettingsEntry.Defined defined) {
            InForce before = of(defined.campaign());
            InForce after = put(defined.campaign(), before.after(defined, offset, time), offset, time);
            history(defined.campaign())
                    .add(
                            time,
                            defined.cause() == SettingsEntry.Cause.APPLY ? "apply" : "start",
                            before.differences(after.definition()));
            everCapped |= after.definition() != null && after.definition().perAgentMicros() != Pricing.UNLIMITED;
        } else if (entry instanceof SettingsEntry.Paused pause
                && of(pause.campaign()).paused() != pause.paused()) {
            put(pause.campaign(), of(pause.campaign()).after(pause, time), offset, time);
            history(pause.campaign())
                    .add(
                            time,
                            pause.by(),
                            List.of(new Definition.Difference(
                                    "paused", String.valueOf(!pause.paused()), String.valueOf(pause.paused()))));
        }
        latestChange = offset;
    }

    private InForce put(String campaign, InForce after, long offset, long time) {
        campaigns.put(campaign, after);
        history(campaign).limitsAre(after, offset, time);
        shardChanges.computeIfAbsent(campaign, name -> new ShardChanges()).add(after, time);
        return after;
    }

    private SettingsHistory history(String campaign) {
        return histories.computeIfAbsent(campaign, name -> new SettingsHistory());
    }

    public synchronized InForce of(String campaign) {
        return campaigns.getOrDefault(campaign, InForce.NOTHING);
    }

    /** Every campaign that the topic has heard of, removed ones too. */
    public synchronized List<String> names() {
        return List.copyOf(campaigns.keySet());
    }

    /** Newest first, and at most the latest thousand. */
    public synchronized List<SettingsHistory.Change> changes(String campaign) {
        return history(campaign).changes();
    }

    /** The time of a campaign's latest reset; 0 if it has had none. */
    public synchronized long resetAt(String campaign) {
        return resetAt.getOrDefault(campaign, 0L);
    }

    public synchronized List<SettingsHistory.Span> spans(String campaign) {
        return history(campaign).spans();
    }

    synchronized SettingsEntry.@Nullable Followed followedBy(String instance) {
        return followers.get(instance);
    }

    /** The offset of the latest entry that an instance must act on; -1 if the topic is empty. */
    long latestChange() {
        return latestChange;
    }

    /** When the deployment first ran; {@link Long#MAX_VALUE} if it never has. */
    public long beganAt() {
        return beganAt;
    }

    /** Whether format 2 may be written. Once true, it stays so. */
    public boolean isUpgraded() {
        return upgradedAt != Long.MAX_VALUE;
    }

    /** {@link Long#MAX_VALUE} while an upgrade has not ended. */
    public long upgradedAt() {
        return upgradedAt;
    }

    /** The counts of shards that a campaign has had before, each with the time until which a retry may need it. */
    synchronized Map<Integer, Long> earlierShards(String campaign) {
        return shardChanges.getOrDefault(campaign, new ShardChanges()).earlier();
    }

    /**
     * How often a context that Kafka appended at a time may go through the hop before it reaches the partition that decides: once for
     * {@code perAgent}, and once for each earlier count of shards.
     */
    public synchronized int extraLegs(long time) {
        long earlier = shardChanges.values().stream()
                .mapToLong(changes -> changes.earlier().values().stream()
                        .filter(until -> until >= time)
                        .count())
                .max()
                .orElse(0);
        return (int) earlier + (everCapped ? 1 : 0);
    }

    public synchronized List<SettingsEntry.Replayed> replays() {
        return List.copyOf(replays);
    }

    /** Of the replies topic; 0 while there is none to use. */
    public int replyPartitions() {
        return replyPartitions;
    }
}
