package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.Learner;
import dev.nudge.bandit.Pool;
import dev.nudge.bandit.internal.EntryWriter;
import dev.nudge.bandit.internal.StoredEntry;
import java.util.List;

/**
 * What the cells of one partition learn together. The trend is also shared with other partitions, while the level and
 * the outlier limit follow this partition's rewards alone. A learner that is in no pool has one for itself.
 *
 * <p>Key 0 holds its own state. Then come the keys of {@link Inbox}, {@link LessonLog} and {@link SegmentTerms}.
 */
public final class AdaptivePool implements Pool {
    static final byte VERSION = 2;

    private static final long STATE_KEY = 0;

    /** A summary is due once the rewards since the last one are this share of all since the last change. */
    private static final double GROWTH = 1.0 / 8;
    /** Or after this many, so that the other partitions also hear of a slow move. */
    private static final int MAX_UNSENT = 1000;

    final Settings settings;
    final Level level = new Level();
    final OutlierLimit outliers = new OutlierLimit();
    final Trend trend;
    final SegmentTerms segments;

    final Inbox<Summary> inbox;
    private final LessonLog lessons;
    private final boolean sharded;
    /** False after a restore, until the summaries have been added up. */
    private boolean merged = true;

    private boolean unsaved;

    /** These count the rewards that taught the trend. */
    private long rewards;

    private long unsent;
    private long sinceChange;

    public AdaptivePool(Settings settings, int shards) {
        this.settings = settings;
        this.trend = new Trend(settings.features(), settings.arms().axes().size());
        this.segments = new SegmentTerms(trend);
        this.inbox = new Inbox<>((key, bytes) -> Summary.read(key, bytes, trend, settings));
        this.lessons = new LessonLog(settings);
        this.sharded = shards > 1;
    }

    @Override
    public Learner learner(List<String> segmentValues, int square, int shard) {
        return new AdaptiveLearner(this, segmentValues, square, shard);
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

    /** An estimate as it is told: with the level added back, and within the reward's range. */
    double shown(double estimate) {
        return settings.reward().clip(estimate + level.value());
    }

    void share(Lesson lesson) {
        if (sharded) {
            lessons.add(lesson);
        }
    }

    void countAge() {
        sinceChange++;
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
        return sinceChange * (inbox.summaries().size() + 1.0);
    }

    @Override
    public boolean isSummaryDue() {
        boolean grown = rewards > 0 && (unsent >= MAX_UNSENT || unsent > GROWTH * (double) sinceChange);
        return (sharded || settings.hasCells()) && (grown || lessons.isDue());
    }

    @Override
    public byte[] summary() {
        unsent = 0;
        unsaved = true;
        return Summary.write(rewards, trend, segments, lessons);
    }

    @Override
    public void receive(int fromPartition, byte[] bytes) {
        if (inbox.receive(fromPartition, bytes)) {
            sinceChange /= merge() ? 4 : 1;
            unsaved = true;
        }
    }

    /** Adds up the summaries, and says whether one brought news of a shift. */
    private boolean merge() {
        merged = true;
        trend.forgetOthers();
        for (SegmentTerms.Term term : segments.all().values()) {
            for (Coefficient coefficient : term.coefficients) {
                coefficient.forgetOthers();
            }
        }
        boolean shifted = false;
        for (Summary summary : inbox.summaries().values()) {
            shifted |= summary.addTo(trend, segments);
        }
        return shifted;
    }

    @Override
    public long heapBytes() {
        int values = segments.all().size();
        return 900
                + (trend.terms.length + values) * trend.termBytes()
                + 88L * values
                + inbox.heapBytes()
                + lessons.heapBytes();
    }

    @Override
    public void save(Learner.Entries entries) {
        if (!unsaved) {
            return;
        }
        EntryWriter out = new EntryWriter(VERSION);
        write(out);
        entries.put(STATE_KEY, out.bytes());
        inbox.save(entries);
        lessons.save(entries);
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
        } else if (key >= LessonLog.FIRST_KEY) {
            lessons.restore(key, in);
        } else {
            inbox.restore(key, value);
        }
    }

    void write(EntryWriter out) {
        level.write(out);
        outliers.write(out);
        lessons.write(out);
        if (settings.hasTrend()) {
            trend.write(out.putLong(rewards).putLong(unsent).putLong(sinceChange));
        }
    }

    void read(StoredEntry in) {
        level.read(in);
        outliers.read(in);
        lessons.read(in);
        if (settings.hasTrend()) {
            rewards = in.count();
            unsent = in.count();
            sinceChange = in.count();
            trend.read(in);
        }
    }
}
