package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.Allowed;
import dev.nudge.bandit.Arm;
import dev.nudge.bandit.Choice;
import dev.nudge.bandit.Learner;
import dev.nudge.bandit.Region;
import dev.nudge.bandit.internal.EntryWriter;
import dev.nudge.bandit.internal.SeededRandom;
import dev.nudge.bandit.internal.StoredEntry;
import java.util.List;
import java.util.function.DoublePredicate;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * The paper's loop in one cell, over two kinds of option. The {@link Band} follows the campaign's trend, which is learned
 * fast but sees only one smooth hill. The {@link Regions} can learn any shape. The band is greedy until a region is
 * surely better, and whichever is not greedy gets a share of the decisions that falls as 1 / √t.
 */
public final class AdaptiveLearner implements Learner {
    private static final long CELL_KEY = 0;

    private final Settings settings;
    private final AdaptivePool pool;

    /** Whether the pool is its own, and is stored with it. */
    private final boolean alone;

    private final long seed;
    private final Regions regions;
    private final @Nullable Band band;
    private final @Nullable Arbiter arbiter;
    private final LessonReader otherShards;
    private final ForeignArms foreign;
    private long changes;
    private boolean bandWasGreedy;
    private boolean unsaved;

    /** A learner that is in no pool. */
    public AdaptiveLearner(Settings settings) {
        this(new AdaptivePool(settings, 1), new CellInputs(settings), 0, 0, true);
    }

    AdaptiveLearner(AdaptivePool pool, List<String> segmentValues, int square, int shard) {
        this(
                pool,
                new CellInputs(pool.settings, segmentValues, square),
                SeededRandom.seed(segmentValues, square, 0),
                pool.settings.hasCells() ? SeededRandom.seed(segmentValues, square, shard) : SeededRandom.mix(shard),
                false);
    }

    private AdaptiveLearner(AdaptivePool pool, CellInputs inputs, long cell, long seed, boolean alone) {
        this.settings = pool.settings;
        this.pool = pool;
        this.alone = alone;
        this.seed = seed;
        this.regions = new Regions(pool, seed);
        boolean hasBand = settings.hasTrend() && (!alone || settings.features() > 0);
        this.band = hasBand ? new Band(pool, inputs, !alone && settings.hasCells()) : null;
        this.arbiter = band == null ? null : new Arbiter(settings, band, regions);
        this.foreign = new ForeignArms(settings);
        this.otherShards = new LessonReader(pool.inbox, cell);
    }

    @Override
    public Choice decide(double[] position, DoublePredicate affordable) {
        return decide(position, affordable, Allowed.ALL, 0);
    }

    @Override
    public Choice decide(double[] position, DoublePredicate affordable, Allowed allowed, double randomShare) {
        catchUp();
        Options options = options(position, allowed);
        SeededRandom random = new SeededRandom(SeededRandom.mix(options.top.key + seed) + regions.decisions());
        double age = Math.max(regions.age(), band == null ? 0 : pool.campaignRewards());
        Lottery lottery = new Lottery(2 + 2 * settings.arms().axes().size());
        Node probe = regions.probe(options.query, age);
        if (probe != null) {
            lottery.add(probe, 1);
        } else {
            options.explore(age, lottery);
        }
        Selection selection = Selection.draw(options, lottery, affordable, randomShare, random);
        Choice choice = selection.choice(options);
        if (probe != null) {
            regions.chargeProbe(choice.gap());
        }
        options.count(selection.option(), selection.arm());
        bandWasGreedy = options.greedy == null;
        unsaved = true;
        return choice;
    }

    @Override
    public Choice follow(double[] position, Arm arm) {
        catchUp();
        double estimate = options(position, Allowed.ALL).forecast(arm, foreign);
        regions.countForeign(regions.leaf(position, arm), 1, 0);
        foreign.countDecision(arm);
        unsaved = true;
        return new Choice(arm, arm, estimate, 0, 0);
    }

    @Override
    public void learn(double[] position, Arm arm, double reported) {
        catchUp();
        if (foreign.awaits(arm) || !regions.awaitsReward()) {
            observe(position, arm, reported);
            return;
        }
        Lesson lesson = begin(position, arm, reported);
        Node leaf = regions.leaf(position, arm);
        if (band != null && arbiter != null && arbiter.wasBandsDecision(leaf, position, arm)) {
            band.countReward();
            changes += band.learn(arm, lesson.reward(), bandWasGreedy) ? 1 : 0;
            regions.countBandReward(leaf);
        } else {
            if (band != null) {
                band.countRegionReward(leaf.unanswered > 0);
            }
            regions.countAnswer(leaf);
            teachRegions(leaf, arm, lesson);
        }
    }

    @Override
    public void observe(double[] position, Arm arm, double reported) {
        catchUp();
        Lesson lesson = begin(position, arm, reported);
        Node leaf = regions.leaf(position, arm);
        // Whether a reward teaches must not depend on its own arm, so the scatter is judged without it.
        boolean teachesRegion = foreign.covers(leaf);
        if (band != null && band.isCovered(foreign)) {
            pool.countAge();
            if (band.contains(arm)) {
                band.learn(arm, lesson.reward(), false);
            }
        }
        foreign.add(arm, lesson, regions.tree.root.arms);
        regions.guess(foreign.forecast(position));
        regions.countForeign(leaf, 0, 1);
        if (teachesRegion) {
            regions.countHeard(leaf);
            teachRegions(leaf, arm, lesson);
        }
    }

    /** What every reward does, whoever learns from it. */
    private Lesson begin(double[] position, Arm arm, double reported) {
        unsaved = true;
        pool.markUnsaved();
        if (band != null) {
            band.moveTo(position);
        }
        return new Lesson(
                otherShards.cell,
                position,
                regions.coordinates(arm),
                pool.outliers.limited(reported) - pool.level.value());
    }

    private void teachRegions(Node leaf, Arm arm, Lesson lesson) {
        // Each partition has its own level. With the sender's taken off, a lesson could look like a change.
        pool.share(lesson.plus(pool.level.value()));
        boolean leads = arbiter == null || arbiter.beatsBand(leaf, new Query(lesson.position(), Allowed.ALL));
        if (leads && band != null && band.hasEstimate()) {
            band.moveTowards(arm);
        }
        if (regions.teach(leaf, lesson, bandsEstimate(), leads)) {
            changes++;
            if (band != null) {
                band.widenTo(arm);
            }
        }
    }

    private double bandsEstimate() {
        return band != null && band.hasEstimate() ? band.estimate() : Double.NEGATIVE_INFINITY;
    }

    /** Takes in what the cell's other shards have taught their regions. Queries leave that to the next change. */
    private void catchUp() {
        pool.prepare();
        regions.prepare();
        for (Lesson lesson : otherShards.unread()) {
            if (band != null) {
                band.moveTo(lesson.position());
            }
            Node leaf = regions.tree.leaf(lesson.position(), lesson.arm());
            regions.countHeard(leaf);
            if (regions.teach(leaf, lesson.plus(-pool.level.value()), bandsEstimate(), false)) {
                changes++;
                pool.markUnsaved();
            }
        }
    }

    @Override
    public Choice greedy(double[] position) {
        return greedy(position, Allowed.ALL);
    }

    @Override
    public Choice greedy(double[] position, Allowed allowed) {
        Options options = options(position, allowed);
        Arm arm = options.greedyArm();
        return new Choice(arm, arm, options.best, 0, 0);
    }

    private Options options(double[] position, Allowed allowed) {
        pool.prepare();
        regions.prepare();
        return new Options(pool, regions, arbiter, new Query(position, allowed));
    }

    @Override
    public List<Region> regions() {
        double[] middle =
                DoubleStream.generate(() -> 0.5).limit(settings.features()).toArray();
        Options options = options(middle, Allowed.ALL);
        return regions.tree.leaves().stream()
                .map(leaf -> leaf.region(regions.isBlank() ? options.estimate(leaf) : pool.shown(leaf.estimate)))
                .toList();
    }

    @Override
    public long changes() {
        return changes;
    }

    @Override
    public int size() {
        return 2 * regions.tree.regions();
    }

    @Override
    public long heapBytes() {
        return 580
                + foreign.heapBytes()
                + regions.tree.heapBytes()
                + (band == null ? 0 : band.heapBytes())
                + (alone ? pool.heapBytes() : 0);
    }

    @Override
    public void save(Entries entries) {
        if (unsaved) {
            entries.put(CELL_KEY, cellEntry());
            unsaved = false;
        }
        regions.tree.save(entries);
    }

    byte[] cellEntry() {
        EntryWriter out = new EntryWriter(TreeFormat.VERSION);
        regions.write(out);
        foreign.write(out);
        otherShards.write(out);
        out.putLong(changes)
                .putByte(bandWasGreedy ? 1 : 0)
                .putByte(alone ? 1 : 0)
                .putByte(band == null ? 0 : 1);
        if (band != null) {
            band.write(out);
        }
        if (alone) {
            pool.write(out);
        }
        return out.bytes();
    }

    @Override
    public void restore(long key, byte[] value) {
        if (key != CELL_KEY) {
            regions.tree.restore(key, value);
            return;
        }
        StoredEntry in = new StoredEntry("a cell's state", key, value, TreeFormat.VERSION);
        regions.read(in);
        if (in.version() > 1) {
            foreign.read(in);
            otherShards.read(in);
            changes = in.count();
            bandWasGreedy = in.flag();
            // The entry may come from a learner in a pool while this one is alone, or the reverse. What this one has no
            // use for is read into objects that are thrown away.
            boolean wasAlone = in.flag();
            if (in.flag()) {
                (band != null ? band : new Band(pool, new CellInputs(settings), false))
                        .read(in, !wasAlone && settings.hasCells());
            }
            if (wasAlone) {
                (alone ? pool : new AdaptivePool(settings, 1)).read(in);
            }
        }
        in.end();
    }
}
