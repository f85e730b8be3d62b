package dev.nudge.streams.ledger;

import dev.nudge.streams.store.ByteReader;
import dev.nudge.streams.store.ByteWriter;
import dev.nudge.streams.store.KeyRange;
import java.time.Duration;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;

/** A campaign's totals over time. Each span is a ring of buckets that overwrites itself, so it never grows. */
public enum History {
    QUARTER_HOUR(Duration.ofSeconds(2), 450),
    DAY(Duration.ofMinutes(2), 720),
    MONTH(Duration.ofHours(1), 720);

    private static final int VERSION = 1;

    private final long step;
    private final int buckets;

    History(Duration step, int buckets) {
        this.step = step.toMillis();
        this.buckets = buckets;
    }

    /** What happened from {@code start} until the next bucket. */
    public record Bucket(long start, Totals totals) {
        public byte[] encode() {
            return totals.write(new ByteWriter().tag(VERSION).number(start)).bytes();
        }

        public static Bucket decode(byte[] bytes) {
            return ByteReader.read("a history bucket", VERSION, bytes, in -> new Bucket(in.number(), Totals.read(in)));
        }
    }

    /** Adds what an account has counted since the last call to the current bucket of every span. */
    public static void update(KeyValueStore<Bytes, byte[]> ledger, Account account, long now) {
        Bytes markKey = new ByteWriter().tag('M').text(account.campaign()).key();
        byte[] mark = ledger.get(markKey);
        Totals change = account.totals()
                .minus(mark == null ? new Totals() : Bucket.decode(mark).totals());
        if (change.isZero()) {
            return;
        }
        ledger.put(markKey, new Bucket(now, account.totals()).encode());
        for (History span : values()) {
            Bytes key = span.prefix(account.campaign())
                    .fixed(now / span.step % span.buckets, 2)
                    .key();
            long start = now - now % span.step;
            byte[] stored = ledger.get(key);
            Bucket old = stored == null ? null : Bucket.decode(stored);
            Totals sum = old != null && old.start() == start ? old.totals().plus(change) : change;
            ledger.put(key, new Bucket(start, sum).encode());
        }
    }

    public long stepMillis() {
        return step;
    }

    public int buckets() {
        return buckets;
    }

    public KeyRange keys(String campaign) {
        return KeyRange.startingWith(prefix(campaign));
    }

    private ByteWriter prefix(String campaign) {
        return new ByteWriter().tag('H').text(campaign).tag(ordinal());
    }
}
