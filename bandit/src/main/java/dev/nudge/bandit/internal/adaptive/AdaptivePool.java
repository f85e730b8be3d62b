package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.Learner;
import dev.nudge.bandit.Pool;
import dev.nudge.bandit.internal.StoredEntry;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * What the cells of one partition learn together. The trend is also shared with other partitions, while the level and
 * the outlier limit follow this partition's rewards alone. A learner that is in no pool has one for itself.
 *
 * <p>Key 0 holds its own state, key 1 + p the summary of partition p, and {@link SegmentTerms} has the highest keys. It
 * never deletes an entry, so that a standby that missed a deletion cannot bring back a summary.
 */
public final class AdaptivePool implements Pool {
    static final byte VERSION = 2;

    private static final long STATE_KEY = 0;
    /** The entry of a partition whose summary has been dropped. */
    private static final byte[] NO_SUMMARY = {VERSION};
    /** A summary is due once the rewards since the last one are this share of all since the last change. */
    private static final double GROWTH = 1.0 / 8;
    /** Or after this many, so that the other partitions also hear of a slow move. */
    private static final int MAX_UNSENT = 1000;

    final Settings settings;
    final Level level = new Level();
    final OutlierLimit outliers = new OutlierLimit();
    final Trend trend;
    final SegmentTerms segments;

    private final SortedMap<Integer, Summary> summaries = new TreeMap<>();
    private final SortedSet<Integer> unsavedSenders = new TreeSet<>();
    private long summaryBytes;
    /** False after a restore, until the summaries have been added up. */
    private boolean merged = true;

    private boolean unsaved;

    /** These count the rewards that taught the trend. */
    private long rewards;

    private long unsent;
    private long sinceChange;

    public AdaptivePool(Settings settings) {
        this.settings = settings;
        this.trend = new Trend(settings.features(), settings.arms().axes().size());
        this.segments = new SegmentTerms(trend);
    }

    @Override
    public Learner learner(List<String> segmentValues, int square, int shard) {
        return new AdaptiveLearner(this, segmentValues, square);
    }

    /** A learner calls it before each use. */
    void prepare() {
        if (!merged) {
            merge();
        }
    }

    void markUnsaved() {
        unsaved = true;
    }

    void countTrendReward() {
        rewards++;
        unsent++;
        sinceChange++;
    }

    /** Shortens the campaign's past, so that it explores more again, and makes a summary due. */
    void countChange() {
        sinceChange /= 4;
        unsent = MAX_UNSENT;
        level.forgetLows();
    }

    /** About how many rewards the whole campaign has had since its last change. */
    double campaignRewards() {
        return sinceChange * (summaries.size() + 1.0);
    }

    @Override
    public boolean isSummaryDue() {
        return rewards > 0 && (unsent >= MAX_UNSENT || unsent > GROWTH * (double) sinceChange);
    }

    @Override
    public byte[] summary() {
        unsent = 0;
        unsaved = true;
        return Summary.write(rewards, trend, segments);
    }

    @Override
    public void receive(int fromPartition, byte[] bytes) {
        if (bytes.length == 0) {
            drop(fromPartition);
        } else {
            Summary summary = Summary.read(fromPartition + 1L, bytes.clone(), trend);
            Summary held = summaries.get(fromPartition);
            if (held != null && held.rewards() > summary.rewards()) {
                return;
            }
            hold(fromPartition, summary);
            unsavedSenders.add(fromPartition);
        }
        if (summaries.size() > MAX_SENDERS) {
            drop(summaries.entrySet().stream()
                    .min(Comparator.comparingLong(entry -> entry.getValue().rewards()))
                    .map(Map.Entry::getKey)
                    .orElseThrow());
        }
        if (merge()) {
            sinceChange /= 4;
        }
        unsaved = true;
    }

    private void hold(int sender, Summary summary) {
        Summary earlier = summaries.put(sender, summary);
        summaryBytes += summary.heapBytes() - (earlier == null ? 0 : earlier.heapBytes());
    }

    private void drop(int sender) {
        Summary dropped = summaries.remove(sender);
        if (dropped != null) {
            summaryBytes -= dropped.heapBytes();
            unsavedSenders.add(sender);
        }
    }

    /** Adds up the summaries in order of partition, so that the order in which they came does not matter. */
    private boolean merge() {
        merged = true;
        trend.forgetOthers();
        for (SegmentTerms.Term term : segments.all().values()) {
            for (Coefficient coefficient : term.coefficients) {
                coefficient.forgetOthers();
            }
        }
        boolean shifted = false;
        for (Summary summary : summaries.values()) {
            shifted |= summary.addTo(trend, segments);
        }
        return shifted;
    }

    @Override
    public long heapBytes() {
        int values = segments.all().size();
        return 750 + (trend.terms.length + values) * trend.termBytes() + 88L * values + summaryBytes;
    }

    @Override
    public void save(Learner.Entries entries) {
        if (!unsaved) {
            return;
        }
        EntryWriter out = new EntryWriter(VERSION);
        write(out);
        entries.put(STATE_KEY, out.bytes());
        for (int sender : unsavedSenders) {
            Summary summary = summaries.get(sender);
            entries.put(sender + 1L, (summary == null ? NO_SUMMARY : summary.bytes()).clone());
        }
        unsavedSenders.clear();
        segments.save(entries);
        unsaved = false;
    }

    @Override
    public void restore(long key, byte[] value) {
        merged = false;
        StoredEntry in = new StoredEntry("a pool's entry", key, value, VERSION);
        if (key == STATE_KEY) {
            read(in);
            in.end();
        } else if (key >= SegmentTerms.FIRST_KEY) {
            segments.restore(key, value);
        } else if (value.length > NO_SUMMARY.length) {
            in.require(key > 0 && key <= Integer.MAX_VALUE);
            hold((int) key - 1, Summary.read(key, value.clone(), trend));
        }
    }

    void write(EntryWriter out) {
        level.write(out);
        outliers.write(out);
        if (settings.hasTrend()) {
            trend.write(out.putLong(rewards).putLong(unsent).putLong(sinceChange));
        }
    }

    void read(StoredEntry in) {
        level.read(in);
        outliers.read(in);
        if (settings.hasTrend()) {
            rewards = in.count();
            unsent = in.count();
            sinceChange = in.count();
            trend.read(in);
        }
    }
}
