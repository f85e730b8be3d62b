package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.Items;
import dev.nudge.bandit.Learner;
import dev.nudge.bandit.Pool;
import dev.nudge.bandit.internal.EntryWriter;
import dev.nudge.bandit.internal.StoredEntry;
import java.util.List;

/**
 * What the cells of one partition learn together when the arms are {@link Items}. The terms and the noise are also shared
 * with other partitions. A learner that is in no pool has one for itself.
 *
 * <p>Key 0 holds its own state. Then come the keys of {@link Inbox} and {@link ItemTerms}.
 */
public final class ItemPool implements Pool {
    /** A summary is due once the rewards since the last one are this share of all since the last change, or this many. */
    private static final double GROWTH = 1.0 / 16;

    private static final int MAX_UNSENT = 1000;

    private static final double MAX_WIDENING = 256;

    /** Room for the fields of a summary that come before its terms. */
    private static final int SUMMARY_HEAD_BYTES = 100;

    final Settings settings;
    final List<String> items;
    final Level level = new Level();
    final OutlierLimit outliers = new OutlierLimit();
    final ItemTerms terms;

    private final Inbox<ItemSummary> inbox;
    private final boolean shares;

    /** False after a restore, until the summaries have been added up. */
    private boolean merged = true;

    private boolean unsaved;
    private long rewards;
    private long unsent;
    private long sinceChange;
    /** A running mean of {@link ItemOdds#spread}. */
    private double spread;

    private double errorWeight;
    private double squaredErrors;
    private double othersErrorWeight;
    private double othersSquaredErrors;

    public ItemPool(Settings settings, int shards) {
        this.settings = settings;
        this.items = ((Items) settings.arms()).names();
        this.terms = new ItemTerms(settings.features());
        this.inbox = new Inbox<>((key, bytes) -> ItemSummary.read(key, bytes, terms));
        this.shares = shards > 1 || settings.hasCells();
    }

    @Override
    public Learner learner(List<String> segmentValues, int square, int shard) {
        return new ItemLearner(this, segmentValues, square, shard);
    }

    /** A learner calls it before each use. */
    void prepare() {
        if (!merged) {
            merge();
        }
    }

    boolean hasRewards() {
        return errorWeight + othersErrorWeight > 0;
    }

    /** The variance of a reward about its forecast. */
    double noise() {
        return (squaredErrors + othersSquaredErrors) / Math.max(1, errorWeight + othersErrorWeight);
    }

    /** Items that clearly differ may also differ by context, so all priors widen with the spread of their estimates. */
    double tightness() {
        return spread > ItemTerms.ITEM_PRIOR * noise()
                ? Math.max(ItemTerms.ITEM_PRIOR * noise() / spread, 1 / MAX_WIDENING)
                : 1;
    }

    /** About how many rewards the whole campaign has had since its last change. */
    double age() {
        return sinceChange * (inbox.summaries().size() + 1.0);
    }

    /** The n-th error counts n times as much as the first, since early forecasts were poor. */
    void countReward(double squaredError, double spreadNow) {
        spread += (spreadNow - spread) * 2 / (errorWeight + 2);
        double kept = 1 - 1 / (errorWeight + 2);
        errorWeight = kept * errorWeight + 1;
        squaredErrors = kept * squaredErrors + squaredError;
        rewards++;
        unsent++;
        sinceChange++;
        unsaved = true;
    }

    /** Shortens the campaign's past, so that it probes more again, and makes a summary due. */
    void countChange() {
        sinceChange /= 4;
        unsent = MAX_UNSENT;
        level.forgetLows();
    }

    @Override
    public boolean isSummaryDue() {
        return shares && (unsent >= MAX_UNSENT || unsent > GROWTH * (double) sinceChange);
    }

    @Override
    public byte[] summary() {
        unsent = 0;
        unsaved = true;
        return ItemSummary.write(
                rewards, errorWeight, squaredErrors, terms.taught(items, MAX_SUMMARY_BYTES - SUMMARY_HEAD_BYTES));
    }

    @Override
    public void receive(int fromPartition, byte[] summary) {
        if (inbox.receive(fromPartition, summary)) {
            merge();
        }
    }

    private void merge() {
        merged = true;
        othersErrorWeight = 0;
        othersSquaredErrors = 0;
        terms.forgetOthers();
        for (ItemSummary summary : inbox.summaries().values()) {
            othersErrorWeight += summary.errorWeight();
            othersSquaredErrors += summary.squaredErrors();
            summary.addTo(terms);
        }
    }

    @Override
    public long heapBytes() {
        return 550 + terms.heapBytes() + inbox.heapBytes();
    }

    @Override
    public void save(Learner.Entries entries) {
        if (unsaved) {
            EntryWriter out = new EntryWriter(AdaptivePool.VERSION);
            level.write(out);
            outliers.write(out);
            entries.put(
                    0,
                    out.putLong(rewards)
                            .putLong(unsent)
                            .putLong(sinceChange)
                            .putDoubles(spread, errorWeight, squaredErrors)
                            .bytes());
            unsaved = false;
        }
        inbox.save(entries);
        terms.save(entries);
    }

    @Override
    public void restore(long key, byte[] value) {
        merged = false;
        StoredEntry in = new StoredEntry("a pool's entry", key, value, AdaptivePool.VERSION);
        if (key == 0) {
            level.read(in);
            outliers.read(in);
            rewards = in.count();
            unsent = in.count();
            sinceChange = in.count();
            spread = in.size();
            errorWeight = in.size();
            squaredErrors = in.size();
            in.end();
        } else if (key >= ItemTerms.FIRST_KEY) {
            terms.restore(key, in);
        } else {
            inbox.restore(key, value);
        }
    }
}
