package dev.nudge.streams.settings;

import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.schemas.DeadLetter.Code;
import dev.nudge.streams.budget.Budget;
import dev.nudge.streams.messaging.Refusal;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The campaigns that this instance runs now. It is thread-safe, and a change of settings replaces them all at once. */
public final class Campaigns {
    /**
     * @param layout the digest of its {@link Layout}
     * @param since when these settings were recorded
     * @param earlierShards the counts of shards that it has had before, each with the time until which a retry may need it
     */
    public record Running(
            Campaign campaign,
            long layout,
            Budget budget,
            boolean paused,
            long since,
            Map<Integer, Long> earlierShards) {}

    private final int partitions;
    private final List<Consumer<Running>> watchers = new ArrayList<>();
    private volatile Map<String, Running> byName = Map.of();

    public Campaigns(int partitions) {
        this.partitions = partitions;
    }

    public synchronized void replace(List<Running> running) {
        Map<String, Running> next = new LinkedHashMap<>();
        running.forEach(each -> next.put(each.campaign().name(), each));
        watchers.forEach(running::forEach);
        byName = next;
    }

    /** Shows each campaign to a watcher, now and after every change. */
    public synchronized void watch(Consumer<Running> watcher) {
        watchers.add(watcher);
        all().forEach(watcher);
    }

    public int partitions() {
        return partitions;
    }

    public Collection<Running> all() {
        return byName.values();
    }

    public @Nullable Running find(String name) {
        return byName.get(name);
    }

    public Running get(String name) {
        Running running = byName.get(name);
        if (running == null) {
            throw new Refusal(Code.UNKNOWN_CAMPAIGN, "there is no campaign '" + name + "'");
        }
        return running;
    }
}
