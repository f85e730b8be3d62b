package dev.nudge.streams.agent;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nudge.bandit.campaign.Pricing;
import dev.nudge.streams.store.BatchedStore;
import dev.nudge.streams.store.ByteReader;
import dev.nudge.streams.store.ByteWriter;
import dev.nudge.streams.store.KeyRange;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * What the agents of one partition have reserved, open and payable in each campaign with {@code perAgent}. One partition
 * owns an agent, and every offer is reserved there first, so the cap is exact. It is kept in RocksDB, with a copy of
 * the latest entries on the heap, since a release follows soon after its reservation.
 */
public final class AgentSpending {
    private static final int VERSION = 2;
    static final int RECENT_ENTRIES = 16_384;

    private final BatchedStore store;
    /** From the least recently used. */
    private final Map<Bytes, Long> recent = new LinkedHashMap<>(16, 0.75f, true) {
        @Override
        protected boolean removeEldestEntry(Map.Entry<Bytes, Long> eldest) {
            return size() > RECENT_ENTRIES;
        }
    };

    /** For each campaign, the key up to which periods that are over have been deleted. */
    private final Map<String, Bytes> deletedUpTo = new HashMap<>();

    public AgentSpending(KeyValueStore<Bytes, byte[]> ledger) {
        this.store = new BatchedStore(ledger);
    }

    /** Stored state lies where this put it, so it must never change. */
    public static int partition(String campaign, String agentId, int partitions) {
        return Utils.toPositive(Utils.murmur2((campaign + "/" + agentId).getBytes(UTF_8))) % partitions;
    }

    /** Sets aside the largest offer that the agent may still get. */
    public Reservation reserve(String campaign, String agentId, Pricing pricing, long now) {
        long period = pricing.calendar().number(now);
        Bytes key = key(campaign, period, agentId);
        long used = used(key);
        long reserved = Math.max(0, Math.min(pricing.maxOfferMicros(), pricing.perAgentMicros() - used));
        if (reserved > 0) {
            set(key, used + reserved);
        }
        return new Reservation(reserved, pricing.perAgentMicros(), period, now);
    }

    /** Money of a period that has been deleted changes nothing. */
    public void release(String campaign, String agentId, long period, long micros) {
        Bytes key = key(campaign, period, agentId);
        long used = used(key);
        if (used > 0) {
            set(key, Math.max(0, used - micros));
        }
    }

    private long used(Bytes key) {
        return recent.computeIfAbsent(key, missing -> decode(store.get(missing)));
    }

    private void set(Bytes key, long micros) {
        recent.put(key, micros);
        store.put(key, micros == 0 ? null : encode(micros));
    }

    /** Deletes some entries of the periods before this one, and says how many. */
    public int deleteBefore(String campaign, long period, int limit) {
        KeyRange over =
                new KeyRange(prefix(campaign, 0).key(), prefix(campaign, period).key());
        Bytes cursor = deletedUpTo.get(campaign);
        if (over.last().equals(cursor)) {
            return 0;
        }
        List<KeyValue<Bytes, byte[]>> found = store.read(cursor == null ? over : over.after(cursor), limit);
        for (KeyValue<Bytes, byte[]> entry : found) {
            recent.remove(entry.key);
            store.put(entry.key, null);
        }
        deletedUpTo.put(campaign, found.size() == limit ? found.get(limit - 1).key : over.last());
        return found.size();
    }

    public void flush() {
        store.flush();
    }

    public static Bytes key(String campaign, long period, String agentId) {
        return prefix(campaign, period).text(agentId).key();
    }

    public static byte[] encode(long micros) {
        return new ByteWriter().tag(VERSION).number(micros).bytes();
    }

    public static long decode(byte @Nullable [] bytes) {
        return bytes == null ? 0 : ByteReader.read("an agent's spending", VERSION, bytes, ByteReader::number);
    }

    private static ByteWriter prefix(String campaign, long period) {
        return new ByteWriter().tag('G').text(campaign).fixed(period, Integer.BYTES);
    }
}
