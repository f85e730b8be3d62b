package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.Learner;
import dev.nudge.bandit.internal.EntryWriter;
import dev.nudge.bandit.internal.SeededRandom;
import dev.nudge.bandit.internal.StoredEntry;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The trend's term for each segment value that has had a reward. A value is known by a hash of its text, so that the
 * list of values may change. The hash is also the key of its stored entry.
 */
final class SegmentTerms {
    /** Later values get no term. Their cells still start from the rest of the trend, and have terms of their own. */
    static final int MAX_VALUES = 512;
    /** Above the keys of a pool's other entries. */
    static final long FIRST_KEY = 1L << 62;

    private final Trend trend;
    private final SortedMap<Long, Term> terms = new TreeMap<>();

    static final class Term {
        final Coefficient[] coefficients;
        boolean unsaved = true;

        Term(Coefficient[] coefficients) {
            this.coefficients = coefficients;
        }
    }

    SegmentTerms(Trend trend) {
        this.trend = trend;
    }

    /** @param segment its number in order of name */
    static long key(int segment, String value) {
        return FIRST_KEY | SeededRandom.hash(SeededRandom.mix(segment + 1L), value) >>> 2;
    }

    SortedMap<Long, Term> all() {
        return terms;
    }

    boolean isFull() {
        return terms.size() >= MAX_VALUES;
    }

    @Nullable
    Term find(long key) {
        return terms.get(key);
    }

    /** Null if the value is new and there is no room for it. */
    @Nullable
    Term findOrAdd(long key) {
        return isFull() ? find(key) : terms.computeIfAbsent(key, absent -> new Term(trend.segmentTerm()));
    }

    void save(Learner.Entries entries) {
        for (Map.Entry<Long, Term> entry : terms.entrySet()) {
            Term term = entry.getValue();
            if (term.unsaved) {
                EntryWriter out = new EntryWriter(AdaptivePool.VERSION);
                Trend.write(out, term.coefficients);
                entries.put(entry.getKey(), out.bytes());
                term.unsaved = false;
            }
        }
    }

    void restore(long key, byte[] value) {
        StoredEntry in = new StoredEntry("a segment value's term", key, value, AdaptivePool.VERSION);
        Term term = new Term(trend.segmentTerm());
        Trend.read(in, term.coefficients);
        in.end();
        term.unsaved = false;
        terms.put(key, term);
    }
}
