package dev.nudge.streams.decision;

import dev.nudge.streams.store.BatchedStore;
import dev.nudge.streams.store.ByteWriter;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.List;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/** One partition's remembered decisions, found by id, by context or by expiry. */
public final class DecisionStore {
    private static final Bytes LAST_FORGOTTEN = new ByteWriter().tag('F').key();
    private static final Bytes NONE = Bytes.wrap(new byte[0]);
    private static final int RANDOM_BYTES = Long.BYTES + Integer.BYTES;

    private final int partition;
    private final BatchedStore byId;
    private final BatchedStore byContext;
    private final BatchedStore ledger;
    private final RepeatFilter filter;
    private final RecentDecisions recent;
    private final SecureRandom random = new SecureRandom();
    /** Drawn in bulk, since each call to the generator has a cost of its own. */
    private final ByteBuffer randomBytes =
            ByteBuffer.allocate(256 * RANDOM_BYTES).position(256 * RANDOM_BYTES);
    /** Every decision that expires before this time is deleted. A scan starts here, since RocksDB is slow to skip deleted keys. */
    private long cursor;
    /**
     * The key of the latest decision that was deleted. A changelog drops its deletions after a day, so a standby that was cut
     * off for longer still holds decisions up to this key. They have been settled, and must not be settled again.
     */
    private Bytes lastForgotten;

    private long latestExpiry;

    /** @param recentBytes the heap for copies of the latest decisions */
    public DecisionStore(
            int partition,
            long recentBytes,
            KeyValueStore<Bytes, byte[]> byId,
            KeyValueStore<Bytes, byte[]> byContext,
            KeyValueStore<Bytes, byte[]> ledger) {
        this.partition = partition;
        this.recent = new RecentDecisions(recentBytes);
        this.byId = new BatchedStore(byId);
        this.byContext = new BatchedStore(byContext);
        this.ledger = new BatchedStore(ledger);
        byte[] stored = ledger.get(LAST_FORGOTTEN);
        this.lastForgotten = stored == null ? NONE : DecisionId.decode(stored).key();
        try (KeyValueIterator<Bytes, byte[]> latest = byId.reverseAll()) {
            latestExpiry = latest.hasNext()
                    ? DecisionId.decode(latest.next().key.get()).expiresAt()
                    : -1;
        }
        filter = new RepeatFilter(latestExpiry);
    }

    DecisionId newId(long expiresAt) {
        if (!randomBytes.hasRemaining()) {
            byte[] fresh = new byte[randomBytes.capacity()];
            random.nextBytes(fresh);
            randomBytes.clear().put(fresh).flip();
        }
        return new DecisionId(partition, expiresAt, randomBytes.getLong(), randomBytes.getInt());
    }

    @Nullable
    Decision get(DecisionId id) {
        Bytes key = id.key();
        byte[] copy = recent.get(key);
        byte[] stored = copy == null ? byId.get(key) : copy;
        return stored == null || wasForgotten(id) ? null : Decision.decode(id, stored);
    }

    boolean wasForgotten(DecisionId id) {
        return id.key().compareTo(lastForgotten) <= 0;
    }

    @Nullable
    Decision find(Bytes repeatKey) {
        byte[] id = filter.mayHold(repeatKey, cursor) ? byContext.get(repeatKey) : null;
        return id == null ? null : get(DecisionId.decode(id));
    }

    void add(Bytes repeatKey, Decision decision) {
        if (wasForgotten(decision.id())) {
            // A broker's clock has been set back, so the key no longer parts old decisions from new ones.
            lastForgotten = NONE;
            ledger.put(LAST_FORGOTTEN, null);
        }
        Bytes key = decision.id().key();
        byte[] stored = decision.encode();
        byId.put(key, stored);
        recent.put(key, stored);
        byContext.put(repeatKey, key.get());
        filter.add(repeatKey, decision.id().expiresAt(), cursor);
        latestExpiry = Math.max(latestExpiry, decision.id().expiresAt());
    }

    void update(Decision decision) {
        Bytes key = decision.id().key();
        recent.remove(key);
        byId.put(key, decision.encode());
    }

    /** The first decisions that expire by the watermark. They come again until they are forgotten. */
    public List<Decision> due(long watermark, int limit) {
        List<Decision> due = byId.read(DecisionId.expiring(cursor, watermark), limit).stream()
                .map(entry -> Decision.decode(DecisionId.decode(entry.key.get()), entry.value))
                .toList();
        if (due.isEmpty()) {
            cursor = watermark;
        }
        return due;
    }

    /** Every decision that expires before this time has been deleted. */
    public long sweptUpTo() {
        return cursor;
    }

    /** No decision that has been stored here expires later. */
    public long latestExpiry() {
        return latestExpiry;
    }

    /** Decisions are forgotten in order of expiry. */
    void forget(String campaign, Decision decision) {
        cursor = decision.id().expiresAt();
        Bytes key = decision.id().key();
        Bytes repeatKey = Decision.repeatKey(campaign, decision.cell(), decision.eventId());
        recent.remove(key);
        byId.put(key, null);
        boolean ownsRepeatKey;
        if (wasForgotten(decision.id())) {
            ownsRepeatKey = Arrays.equals(byContext.get(repeatKey), key.get());
        } else {
            ownsRepeatKey = !decision.progress().superseded();
            lastForgotten = key;
            ledger.put(LAST_FORGOTTEN, key.get());
        }
        if (ownsRepeatKey) {
            byContext.put(repeatKey, null);
        }
    }

    public void flush() {
        byId.flush();
        byContext.flush();
        ledger.flush();
    }
}
