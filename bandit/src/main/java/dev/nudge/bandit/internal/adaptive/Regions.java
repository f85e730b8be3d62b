package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.Arm;
import dev.nudge.bandit.internal.SeededRandom;
import dev.nudge.bandit.internal.StoredEntry;
import java.util.List;
import java.util.function.DoublePredicate;
import org.jspecify.annotations.Nullable;

/**
 * Learns one cell's rewards, whatever their shape, over regions that halve as they gather rewards. Each decision and
 * reward is counted in the region that holds its arm, but those of the band teach the region nothing.
 */
final class Regions {
    /** The chance of trying a neighbour of the greedy region is this over √t. */
    private static final double NEIGHBOUR_SHARE = 8;

    final RegionTree tree;

    private final AdaptivePool pool;
    private final Settings settings;
    private final int armDims;
    private final ProbeSchedule probes;

    private Calibration calibration;
    private ConfidenceIndex index;
    private SplitRule splitRule;
    /** False until the counts and scores, which are not stored, have been worked out from what is. */
    private boolean ready;

    private long decisions;
    private long rewards;
    /** The count of decisions at the last restart. */
    private long restartedAt;

    private double fallAtRestart;
    /** The decisions that were the band's, or came before the last restart. */
    private long otherDecisions;

    Regions(AdaptivePool pool, long seed) {
        this.pool = pool;
        this.settings = pool.settings;
        this.armDims = settings.arms().axes().size();
        double middle = (settings.reward().min() + settings.reward().max()) / 2;
        this.tree = new RegionTree(new Node(settings.features(), Patch.whole(settings.arms()), middle));
        this.probes = new ProbeSchedule(seed);
        adopt(Calibration.none(settings.features()));
    }

    void prepare() {
        if (!ready) {
            for (Node leaf : tree.leaves()) {
                decisions += leaf.decisions;
                rewards += leaf.rewards;
            }
            tree.scoreAll(index);
            ready = true;
        }
    }

    long decisions() {
        return decisions;
    }

    /** The decisions since the last restart. */
    double age() {
        return (double) Math.max(0, decisions - restartedAt);
    }

    double noise() {
        return calibration.noise();
    }

    double steepness() {
        return calibration.steepness();
    }

    /** Whether no reward has taught any region yet. */
    boolean isBlank() {
        return tree.root.fork == null && tree.root.plane.weight == 0;
    }

    List<Node> leaves() {
        return tree.leaves();
    }

    Node leaf(double[] position, Arm arm) {
        return tree.root.fork == null ? tree.root : tree.leaf(position, tree.root.arms.coordinates(arm));
    }

    Node highestEstimate(double[] position) {
        return Search.highestEstimate(tree.root, position);
    }

    /** The allowed region with the highest index above {@code least}, or else the fallback. */
    @Nullable
    Node highestIndex(double[] position, @Nullable Node fallback, double least, DoublePredicate allowed) {
        Node found = Search.highestIndex(tree.root, position, least, allowed);
        return found != null ? found : fallback;
    }

    /**
     * The region with the highest index. Now and then it is instead a much wider neighbour of the greedy region, since
     * the peak may lie just inside that one, where its mean would never show it.
     */
    @Nullable
    Node explore(double[] position, Node greedy, SeededRandom random) {
        double root = Math.sqrt(Math.max(0, decisions - otherDecisions) + 1.0);
        if (random.next() * root < NEIGHBOUR_SHARE * eagerness() && steepness() > 0) {
            int armDim = random.below(armDims);
            int dim = position.length + armDim;
            Node neighbour = tree.leaf(position, greedy.arms.across(armDim, random.next() < 0.5));
            boolean wide = neighbour.width[dim] > 3 * greedy.width[dim] && !Double.isNaN(neighbour.cut(dim));
            if (wide && neighbour.unanswered * calibration.answerRate() < 2) {
                return neighbour;
            }
        }
        return highestIndex(position, greedy, greedy.indexAt(position), any -> true);
    }

    /** The region to try whatever its index, if a probe is due. Probes go evenly over the arms, so none is given up. */
    @Nullable
    Node probe(double[] position, double age) {
        long number = probes.next(age, eagerness());
        Node leaf = number < 0 ? null : tree.leafOnPath(position, number);
        return leaf == null || leaf.arms.isEmpty() ? null : leaf;
    }

    void chargeProbe(double gap) {
        probes.charge(gap, calibration.noise());
    }

    /** From 0 to 1: less if the bonus holds exploration back. */
    private double eagerness() {
        return settings.bonus() > steepness() ? 1 : settings.bonus() / Math.max(steepness(), Double.MIN_NORMAL);
    }

    /**
     * Draws an arm of a region, and counts the decision.
     *
     * @param best the greedy arm's estimate, as it is told
     */
    Arm play(Node leaf, double best, SeededRandom random) {
        // If even the best estimate is within the noise of the lowest reward, good arms may be anywhere, edges
        // included.
        boolean evenly = pool.outliers.allAtLeast(best - 2 * Math.sqrt(calibration.noise()));
        Arm arm = evenly ? leaf.arms.spread(leaf.decisions + probes.count()) : leaf.arms.sample(random);
        leaf.ownDecisions++;
        leaf.unanswered++;
        leaf.lastChosen = decisions + 1;
        countDecision(leaf);
        return arm;
    }

    void countBandDecision(double[] position, Arm arm) {
        otherDecisions++;
        countDecision(leaf(position, arm));
    }

    private void countDecision(Node leaf) {
        leaf.decisions++;
        decisions++;
        tree.update(leaf, index);
        calibrateIfDue();
    }

    void countBandReward(Node leaf) {
        leaf.rewards++;
        rewards++;
        tree.update(leaf, index);
        calibrateIfDue();
    }

    /**
     * @param rival the band's estimate
     * @param movesLevel false if the band is better here, since only the favourite's errors may move the level
     * @return whether it detected a change, and restarted
     */
    boolean learn(Node leaf, double[] position, Arm arm, double reward, double rival, boolean movesLevel) {
        double[] coordinates = tree.root.arms.coordinates(arm);
        double[] offsets = new double[leaf.width.length];
        for (int dim = 0; dim < offsets.length; dim++) {
            offsets[dim] = leaf.offset(dim, position, coordinates);
        }
        leaf.unanswered = index.afterAnswer(leaf.unanswered);
        leaf.rewards++;
        rewards++;
        if (hasChanged(leaf, position, offsets, reward, rival, movesLevel)) {
            restart(leaf, position, offsets, reward);
            return true;
        }
        leaf.plane.add(offsets, reward);
        int dim = leaf.watch.suspect ? SplitRule.STAY : splitRule.dimension(leaf);
        if (dim == SplitRule.STAY) {
            tree.update(leaf, index);
        } else {
            tree.split(leaf, dim, splitRule, index);
        }
        calibrateIfDue();
        return false;
    }

    /**
     * The favourite's rewards cannot tell a change from a move of the level, so they are taken as the latter. A change
     * is a region that was worse than the favourite, and now earns more than it, with the level taken off.
     */
    private boolean hasChanged(
            Node leaf, double[] position, double[] offsets, double reward, double rival, boolean movesLevel) {
        Level level = pool.level;
        LinearEstimate plane = leaf.plane;
        RiseWatch watch = leaf.watch;
        double noise = Math.max(watch.noiseBefore(plane), calibration.noise());
        if (plane.weight == 0 || noise == 0) {
            watch.checkedFall = level.fall();
            return false;
        }
        double error = reward - plane.at(offsets);
        double inflation = plane.inflation(offsets);
        // A moving level lags, so a rise must be large against the level's own error as well as the region's.
        double shift = ShiftTest.shift(Math.min(plane.weight, level.window() / 4));
        if (watch.add(plane, error, Math.sqrt(noise * inflation), shift)) {
            double best = Math.max(rival, highestEstimate(position).estimateAt(position));
            watch.deficit = best - leaf.estimateAt(position) + plane.mean - watch.meanBefore;
            watch.suspect = watch.deficit > shift * Math.sqrt(noise) / 2;
        }
        watch.check(level.fall(), noise, plane.weight);
        if (!watch.suspect && movesLevel && level.add(error, calibration.noise() / noise / inflation)) {
            watch.clear();
        }
        if (watch.isProved() && !(watch.suspect && watch.rise() > watch.deficit)) {
            // If one bad region has risen, a better one may have too.
            if (watch.suspect) {
                probes.hurry();
            }
            plane.forget();
            watch.clear();
        }
        return watch.isProved();
    }

    /**
     * Forgets the estimates of all arms at a position, and at all positions if the level has fallen by a good part of
     * the rise, since the favourites elsewhere have then fallen too. It keeps
     * the cuts around the region that rose, or a narrow new peak would be lost again.
     */
    private void restart(Node risen, double[] position, double[] offsets, double reward) {
        double[] scope = pool.level.fall() - fallAtRestart > risen.watch.rise() / 4 ? new double[0] : position;
        fallAtRestart = pool.level.fall();
        tree.coarsen(scope, risen, leaf -> leaf.forget(reward, calibration.noise(), pool.level.fall()));
        risen.plane.add(offsets, reward);
        restartedAt = decisions;
        otherDecisions = decisions;
        pool.countChange();
        calibrate();
    }

    private void calibrateIfDue() {
        if (calibration.isDue(decisions + rewards, pool.level.fall())) {
            calibrate();
        }
    }

    private void calibrate() {
        adopt(Calibration.of(
                tree.leaves(), otherDecisions, pool.level.fall(), pool.outliers.lowest() - pool.level.value()));
        tree.scoreAll(index);
    }

    private void adopt(Calibration measured) {
        calibration = measured;
        index = new ConfidenceIndex(measured, settings);
        splitRule = new SplitRule(measured, armDims);
    }

    void write(EntryWriter out) {
        TreeFormat.write(out, calibration);
        probes.write(out.putLong(restartedAt).putLong(otherDecisions));
        out.putDoubles(fallAtRestart);
    }

    void read(StoredEntry in) {
        adopt(TreeFormat.readCalibration(in, settings.features()));
        if (in.version() > 1) {
            restartedAt = in.count();
            otherDecisions = in.count();
            probes.read(in);
            fallAtRestart = in.size();
        }
    }
}
