package dev.nudge.streams.agent;

import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * One partition's {@link TopAgents} for each campaign. They only serve the dashboard and are large beside a commit's other
 * writes, so they are saved every two seconds, and a crash may lose that much of them.
 */
public final class TopAgentsStore {
    private static final long SAVE_EVERY_MILLIS = 2000;

    private final KeyValueStore<Bytes, byte[]> ledger;
    private final Map<String, TopAgents> changed = new HashMap<>();
    private long savedAt;

    public TopAgentsStore(KeyValueStore<Bytes, byte[]> ledger) {
        this.ledger = ledger;
    }

    /** @param micros an offer, or minus a voided one */
    public void add(String campaign, long period, @Nullable String agentId, long micros) {
        if (agentId == null) {
            return;
        }
        TopAgents top = changed.get(campaign);
        if (top == null) {
            byte[] stored = ledger.get(TopAgents.key(campaign));
            top = stored == null ? null : TopAgents.decode(stored);
        }
        if (top == null || top.period() < period) {
            top = new TopAgents(period);
        }
        if (top.period() == period) {
            top.add(agentId, micros);
        }
        changed.put(campaign, top);
    }

    public void flush(long now) {
        if (now - savedAt >= SAVE_EVERY_MILLIS) {
            changed.forEach((campaign, top) -> ledger.put(TopAgents.key(campaign), top.encode()));
            changed.clear();
            savedAt = now;
        }
    }
}
