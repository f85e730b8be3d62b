package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.Arm;
import dev.nudge.bandit.Choice;
import dev.nudge.bandit.Learner;
import dev.nudge.bandit.Region;
import dev.nudge.bandit.internal.SeededRandom;
import dev.nudge.bandit.internal.StoredEntry;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.DoublePredicate;
import org.jspecify.annotations.Nullable;

/**
 * The paper's loop in one cell, over two kinds of option. The {@link Band} follows the campaign's trend, which is learned
 * fast but sees only one smooth hill. The {@link Regions} can learn any shape. The band is greedy until a region is
 * surely better, and whichever is not greedy gets a share of the decisions that falls as 1 / √t.
 *
 * <p>Wherever this class has a nullable region, null stands for the band.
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

    private long changes;
    private boolean bandWasGreedy;
    private boolean unsaved;

    /** A learner that is in no pool. */
    public AdaptiveLearner(Settings settings) {
        this(new AdaptivePool(settings), List.of(), 0, true);
    }

    AdaptiveLearner(AdaptivePool pool, List<String> segmentValues, int square) {
        this(pool, segmentValues, square, false);
    }

    private AdaptiveLearner(AdaptivePool pool, List<String> segmentValues, int square, boolean alone) {
        this.settings = pool.settings;
        this.pool = pool;
        this.alone = alone;
        this.seed = alone ? 0 : SeededRandom.mix(31L * segmentValues.hashCode() + square);
        this.regions = new Regions(pool, seed);
        boolean hasBand = settings.hasTrend() && (!alone || settings.features() > 0);
        this.band = hasBand ? new Band(pool, segmentValues, square, alone) : null;
        this.arbiter = band == null ? null : new Arbiter(settings, band, regions);
    }

    @Override
    public Choice decide(double[] position, DoublePredicate affordable) {
        Node top = prepare(position);
        Node greedy = greedy(top, position);
        double best = estimate(greedy, position);
        SeededRandom random = new SeededRandom(SeededRandom.mix(top.key + seed) + regions.decisions());
        double age = Math.max(regions.age(), band == null ? 0 : pool.campaignRewards());

        Node probe = regions.probe(position, age);
        Node wanted = probe != null ? probe : wanted(greedy, position, age, random);
        double wantedGap = Math.max(0, best - estimate(wanted, position));
        Node chosen = affordable.test(wantedGap)
                ? wanted
                : regions.highestIndex(
                        position,
                        greedy,
                        greedy == null ? arbiter().bandIndex() : greedy.indexAt(position),
                        estimate -> affordable.test(Math.max(0, best - shown(estimate))));
        // A region that looks better than the band, but not surely, is taken to be as good.
        double estimate = Math.min(best, estimate(chosen, position));

        Arm arm;
        if (chosen == null) {
            arm = arbiter().band().play(random);
            regions.countBandDecision(position, arm);
        } else {
            arm = regions.play(chosen, best, random);
        }
        if (probe != null) {
            regions.chargeProbe(best - estimate);
        }
        bandWasGreedy = greedy == null;
        unsaved = true;
        // The arms of a region or of the band share its estimate, so any arm of the greedy one is a greedy arm.
        Arm greedyArm = estimate == best ? arm : centre(greedy);
        // The band and a region can hold the same stepped arm, and nobody is paid to take their own favourite.
        boolean same = band != null && Arrays.equals(arm.values(), greedyArm.values());
        return new Choice(arm, greedyArm, same ? best : estimate, same ? 0 : best - estimate, wantedGap);
    }

    /** What it would choose with no limit on money. */
    private @Nullable Node wanted(@Nullable Node greedy, double[] position, double age, SeededRandom random) {
        if (greedy != null) {
            return arbiter != null && arbiter.isBandsTurn(greedy, position, age, random)
                    ? null
                    : regions.explore(position, greedy, random);
        }
        return arbiter().regionToExplore(position, age, random);
    }

    @Override
    public void learn(double[] position, Arm arm, double reported) {
        pool.prepare();
        regions.prepare();
        double reward = pool.outliers.limited(reported) - pool.level.value();
        Node leaf = regions.leaf(position, arm);
        if (band != null) {
            band.moveTo(position);
        }
        boolean changed;
        if (band != null && arbiter().wasBandsDecision(leaf, position, arm)) {
            changed = band.learn(arm, reward, bandWasGreedy);
            regions.countBandReward(leaf);
        } else {
            double rival = Double.NEGATIVE_INFINITY;
            boolean leads = true;
            if (band != null) {
                band.countRegionReward(leaf.unanswered > 0);
                leads = arbiter().beatsBand(leaf, position);
                rival = band.hasEstimate() ? band.estimate() : rival;
                if (leads && band.hasEstimate()) {
                    band.moveTowards(arm);
                }
            }
            changed = regions.learn(leaf, position, arm, reward, rival, leads);
            if (changed && band != null) {
                band.widenTo(arm);
            }
        }
        changes += changed ? 1 : 0;
        unsaved = true;
        pool.markUnsaved();
    }

    @Override
    public Choice greedy(double[] position) {
        Node greedy = greedy(prepare(position), position);
        Arm arm = centre(greedy);
        return new Choice(arm, arm, estimate(greedy, position), 0, 0);
    }

    /** Moves the band to a position, and returns the region with the highest estimate there. */
    private Node prepare(double[] position) {
        pool.prepare();
        regions.prepare();
        if (band != null) {
            band.moveTo(position);
        }
        return regions.highestEstimate(position);
    }

    private @Nullable Node greedy(Node top, double[] position) {
        return band == null || arbiter().beatsBand(top, position) ? top : null;
    }

    private double estimate(@Nullable Node leaf, double[] position) {
        if (band == null || !band.hasEstimate()) {
            return shown((leaf != null ? leaf : regions.highestEstimate(position)).estimateAt(position));
        }
        if (leaf == null) {
            return shown(band.estimate());
        }
        // With no reward of its own, the one region is all arms. On the trend's hill they are a quarter from the top.
        return shown(regions.isBlank() ? band.estimate() - band.slope() / 4 : leaf.estimateAt(position));
    }

    /** An estimate as it is told: with the level added back, and within the reward's range. */
    private double shown(double estimate) {
        return settings.reward().clip(estimate + pool.level.value());
    }

    private Arm centre(@Nullable Node leaf) {
        return leaf == null ? arbiter().band().centre() : leaf.arms.centre();
    }

    private Arbiter arbiter() {
        return Objects.requireNonNull(arbiter);
    }

    @Override
    public List<Region> regions() {
        double[] middle = new double[settings.features()];
        Arrays.fill(middle, 0.5);
        prepare(middle);
        return regions.leaves().stream()
                .map(leaf -> leaf.region(regions.isBlank() ? estimate(leaf, middle) : shown(leaf.estimate)))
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
        return 400 + regions.tree.heapBytes() + (band == null ? 0 : band.heapBytes()) + (alone ? pool.heapBytes() : 0);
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
            changes = in.count();
            bandWasGreedy = in.flag();
            // The entry may come from a learner in a pool while this one is alone, or the reverse. What this one has no
            // use for is read into objects that are thrown away.
            boolean wasAlone = in.flag();
            if (in.flag()) {
                (band != null ? band : new Band(pool, List.of(), 0, true)).read(in, !wasAlone);
            }
            if (wasAlone) {
                (alone ? pool : new AdaptivePool(settings)).read(in);
            }
        }
        in.end();
    }
}
