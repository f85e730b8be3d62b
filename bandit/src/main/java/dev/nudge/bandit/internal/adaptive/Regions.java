package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.Arm;
import dev.nudge.bandit.internal.EntryWriter;
import dev.nudge.bandit.internal.StoredEntry;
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
    private final ChangeRule changeRule;

    private Calibration calibration;
    private ConfidenceIndex index;
    private SplitRule splitRule;
    /** False until the counts and scores, which are not stored, have been worked out from what is. */
    private boolean ready;

    private long decisions;
    private long rewards;
    /** The lessons from other shards, and from arms that others chose. */
    private long heard;

    /** The decisions and lessons that came before the last restart. */
    private long restartedAt;

    private double fallAtRestart;
    /** The decisions and lessons that came before the last restart, and the band's since. */
    private long otherDecisions;

    Regions(AdaptivePool pool, long seed) {
        this.pool = pool;
        this.settings = pool.settings;
        this.armDims = settings.arms().axes().size();
        double middle = (settings.reward().min() + settings.reward().max()) / 2;
        this.tree = new RegionTree(new Node(settings.features(), Patch.whole(settings.arms()), middle));
        this.probes = new ProbeSchedule(seed);
        this.changeRule = new ChangeRule(pool.level, tree, probes);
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

    boolean awaitsReward() {
        return rewards < decisions;
    }

    long decisions() {
        return decisions;
    }

    /** The decisions since the last restart. */
    double age() {
        return (double) Math.max(0, decisions + heard - restartedAt);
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

    double[] coordinates(Arm arm) {
        return tree.root.arms.coordinates(arm);
    }

    /** The reward of one arm, less the level, by the plane of its region. */
    double forecast(double[] position, Arm arm) {
        Node leaf = leaf(position, arm);
        return leaf.plane.at(leaf.offsets(position, coordinates(arm)));
    }

    Node leaf(double[] position, Arm arm) {
        return tree.root.fork == null ? tree.root : tree.leaf(position, coordinates(arm));
    }

    Node highestEstimate(Query query) {
        return Search.highestEstimate(tree.root, query);
    }

    /** The affordable region with the highest index above {@code least}, or else the fallback. */
    @Nullable
    Node highestIndex(Query query, @Nullable Node fallback, double least, DoublePredicate affordable) {
        Node found = Search.highestIndex(tree.root, query, least, affordable);
        return found != null ? found : fallback;
    }

    /**
     * Gives a chance to the region with the highest index. A part of it goes to any much wider neighbour of the greedy
     * region, since the peak may lie just inside that one, where its mean would never show it.
     */
    void explore(Query query, Node greedy, double chance, Lottery lottery) {
        double root = Math.sqrt(Math.max(0, decisions + heard - otherDecisions) + 1.0);
        double each = chance * Math.min(1, NEIGHBOUR_SHARE * eagerness() / root) / (2 * armDims);
        double rest = chance;
        for (int side = 0; side < 2 * armDims && steepness() > 0; side++) {
            int dim = greedy.features() + side / 2;
            Node neighbour = tree.leaf(query.position(), greedy.arms.across(side / 2, side % 2 == 0));
            boolean wide = neighbour.width[dim] > 3 * greedy.width[dim] && !Double.isNaN(neighbour.cut(dim));
            if (wide && neighbour.unanswered * calibration.answerRate() < 2 && query.reaches(neighbour)) {
                lottery.add(neighbour, each);
                rest -= each;
            }
        }
        lottery.add(highestIndex(query, greedy, query.index(greedy), any -> true), rest);
    }

    /** The region to try whatever its index, if a probe is due. Probes go evenly over the arms, so none is given up. */
    @Nullable
    Node probe(Query query, double age) {
        long number = probes.next(age, eagerness());
        Node leaf = number < 0 ? null : tree.leafOnPath(query.position(), number);
        return leaf != null && query.reaches(leaf) ? leaf : null;
    }

    void chargeProbe(double gap) {
        probes.charge(gap, calibration.noise());
    }

    /** From 0 to 1: less if the bonus holds exploration back. */
    private double eagerness() {
        return settings.bonus() > steepness() ? 1 : settings.bonus() / Math.max(steepness(), Double.MIN_NORMAL);
    }

    void countPlay(Node leaf) {
        leaf.ownDecisions++;
        leaf.unanswered++;
        leaf.lastChosen = decisions + 1;
        countDecision(leaf);
    }

    void countForeign(Node leaf, int moreDecisions, int moreRewards) {
        leaf.foreignDecisions += moreDecisions;
        leaf.foreignRewards += moreRewards;
        tree.update(leaf, index);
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

    private void countReward(Node leaf) {

        leaf.rewards++;
        rewards++;
    }

    void countBandReward(Node leaf) {
        countReward(leaf);
        tree.update(leaf, index);
        calibrateIfDue();
    }

    /** Counts a reward for one of the region's own plays, which {@link #teach} gets next. */
    void countAnswer(Node leaf) {
        leaf.unanswered = index.afterAnswer(leaf.unanswered);
        countReward(leaf);
    }

    /** Counts a lesson that {@link #teach} gets next as a play, though the region did not make it. */
    void countHeard(Node leaf) {
        leaf.ownDecisions++;
        heard++;
    }

    /** Sets the estimate that it tells until its first reward. */
    void guess(double reward) {
        tree.root.plane.mean = isBlank() ? reward : tree.root.plane.mean;
    }

    /**
     * @param rival the band's estimate
     * @param movesLevel false if the band is better here, since only the favourite's errors may move the level
     * @return whether it detected a change, and restarted
     */
    boolean teach(Node leaf, Lesson lesson, double rival, boolean movesLevel) {
        double[] position = lesson.position();
        double[] offsets = leaf.offsets(position, lesson.arm());
        double reward = lesson.reward();
        if (changeRule.hasChanged(calibration, leaf, position, offsets, reward, rival, movesLevel)) {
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
     * Forgets the estimates of all arms at a position, and at all positions if the level has fallen by a good part of
     * the rise, since the favourites elsewhere have then fallen too. It keeps
     * the cuts around the region that rose, or a narrow new peak would be lost again.
     */
    private void restart(Node risen, double[] position, double[] offsets, double reward) {
        double[] scope = pool.level.fall() - fallAtRestart > risen.watch.rise() / 4 ? new double[0] : position;
        fallAtRestart = pool.level.fall();
        tree.coarsen(scope, risen, leaf -> leaf.forget(reward, calibration.noise(), pool.level.fall()));
        risen.plane.add(offsets, reward);
        restartedAt = decisions + heard;
        otherDecisions = restartedAt;
        pool.countChange();
        calibrate();
    }

    private void calibrateIfDue() {
        if (calibration.isDue(decisions + rewards + heard, pool.level.fall())) {
            calibrate();
        }
    }

    private void calibrate() {
        adopt(Calibration.of(
                tree.leaves(), otherDecisions, heard, pool.level.fall(), pool.outliers.lowest() - pool.level.value()));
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
        out.putDoubles(fallAtRestart).putLong(heard);
    }

    void read(StoredEntry in) {
        adopt(TreeFormat.readCalibration(in, settings.features()));
        if (in.version() > 1) {
            restartedAt = in.count();
            otherDecisions = in.count();
            probes.read(in);
            fallAtRestart = in.size();

            heard = in.count();
        }
    }
}
