package dev.nudge.streams.lift;

import static java.util.Objects.requireNonNull;

import dev.nudge.bandit.campaign.Control;
import dev.nudge.bandit.lift.GroupSums;
import dev.nudge.streams.store.BatchedStore;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;

/** One partition's part of every lift. Changed buckets reach the ledger at a flush, and outlive resets. */
public final class LiftStore {
    private final BatchedStore ledger;
    private final Map<Bytes, LiftBucket> known = new HashMap<>();
    private final Set<Bytes> changed = new HashSet<>();

    public LiftStore(KeyValueStore<Bytes, byte[]> ledger) {
        this.ledger = new BatchedStore(ledger);
    }

    /** @param place the {@link Control#place} of the agent */
    public void add(String campaign, double share, long place, boolean inControl, GroupSums sums) {
        Bytes key = LiftBucket.key(campaign, share, Control.bucket(place));
        LiftBucket bucket = known.get(key);
        if (bucket == null) {
            byte[] stored = ledger.get(key);
            bucket = stored == null
                    ? new LiftBucket(share, Control.bucket(place), GroupSums.ZERO, GroupSums.ZERO)
                    : LiftBucket.decode(stored);
        }
        known.put(key, bucket.plus(inControl, sums));
        changed.add(key);
    }

    public void add(LiftPoint point) {
        ledger.put(point.key(), point.encode());
    }

    public void flush() {
        changed.forEach(key -> ledger.put(key, requireNonNull(known.get(key)).encode()));
        changed.clear();
        ledger.flush();
    }
}
