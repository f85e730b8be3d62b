package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.Arm;
import dev.nudge.bandit.ArmSpace;
import dev.nudge.bandit.Choice;
import dev.nudge.bandit.Learner;
import dev.nudge.bandit.Region;
import dev.nudge.bandit.RewardRules;
import dev.nudge.bandit.internal.SeededRandom;
import java.util.List;
import java.util.function.DoublePredicate;
import org.jspecify.annotations.Nullable;

/** The paper's loop in one cell, over regions that halve as they gather rewards in place of a fixed grid. */
public final class AdaptiveLearner implements Learner {
    /** The chance of looking next door is this over √t, and less if the bonus holds exploration back. */
    private static final double NEIGHBOUR_CHANCE_FACTOR = 8;

    private final RewardRules reward;
    private final int armDims;
    private final double bonus;
    private final RegionTree tree;

    private Calibration calibration;
    private ConfidenceIndex optimism;
    private SplitRule zoom;
    private boolean calibrationUnsaved;
    /** False until the counts and scores, which are not stored, have been worked out from what is. */
    private boolean ready;

    private long decisions;
    private long rewards;

    public AdaptiveLearner(int features, ArmSpace arms, RewardRules reward, double bonus) {
        this.reward = reward;
        this.armDims = arms.axes().size();
        this.bonus = bonus;
        this.tree = new RegionTree(new Node(features, Patch.whole(arms), (reward.min() + reward.max()) / 2));
        adopt(Calibration.none(features));
    }

    @Override
    public Choice decide(double[] position, DoublePredicate affordable) {
        prepare();
        Node greedy = Search.highestEstimate(tree.root, position);
        double best = estimate(greedy, position);
        SeededRandom random = new SeededRandom(SeededRandom.mix(greedy.key) + decisions);
        Node neighbour = coarseNeighbour(greedy, position, random);
        Node wanted =
                neighbour != null ? neighbour : Search.highestIndex(tree.root, position, greedy, estimate -> true);
        double wantedGap = gap(best, estimate(wanted, position));
        Node chosen = affordable.test(wantedGap)
                ? wanted
                : Search.highestIndex(tree.root, position, greedy, estimate -> affordable.test(gap(best, estimate)));
        double estimate = estimate(chosen, position);

        // A region's arms share its estimate, so any arm of the greedy region is a greedy arm.
        Arm arm = chosen.arms.sample(random);
        Arm greedyArm = gap(best, estimate) == 0 ? arm : greedy.arms.centre();

        chosen.decisions++;
        chosen.ownDecisions++;
        chosen.unanswered++;
        chosen.lastChosen = ++decisions;
        tree.update(chosen, optimism);
        calibrateIfDue();
        return new Choice(arm, greedyArm, estimate, gap(best, estimate), wantedGap);
    }

    @Override
    public void learn(double[] position, Arm arm, double reward) {
        prepare();
        double[] coordinates = tree.root.arms.coordinates(arm);
        Node leaf = tree.leaf(position, coordinates);
        double[] offsets = new double[leaf.width.length];
        for (int dim = 0; dim < offsets.length; dim++) {
            offsets[dim] = leaf.offset(dim, position, coordinates);
        }
        leaf.plane.add(offsets, reward);
        leaf.unanswered = optimism.afterAnswer(leaf.unanswered);
        leaf.rewards++;
        rewards++;

        int dim = zoom.dimension(leaf);
        if (dim == SplitRule.STAY) {
            tree.update(leaf, optimism);
        } else {
            tree.split(leaf, dim, zoom, optimism);
        }
        calibrateIfDue();
    }

    @Override
    public Choice greedy(double[] position) {
        prepare();
        Node greedy = Search.highestEstimate(tree.root, position);
        Arm arm = greedy.arms.centre();
        return new Choice(arm, arm, estimate(greedy, position), 0, 0);
    }

    @Override
    public List<Region> regions() {
        prepare();
        return tree.leaves().stream()
                .map(leaf -> leaf.region(reward.clip(leaf.estimate)))
                .toList();
    }

    @Override
    public int size() {
        return 2 * tree.regions();
    }

    @Override
    public long heapBytes() {
        return 400 + tree.heapBytes();
    }

    @Override
    public void save(Entries entries) {
        if (calibrationUnsaved) {
            entries.put(TreeFormat.CALIBRATION_KEY, TreeFormat.write(calibration));
            calibrationUnsaved = false;
        }
        tree.save(entries);
    }

    @Override
    public void restore(long key, byte[] value) {
        if (key == TreeFormat.CALIBRATION_KEY) {
            adopt(TreeFormat.readCalibration(value, tree.root.features()));
        } else {
            tree.restore(key, value);
        }
    }

    /**
     * Now and then, the region on one side of the greedy one, if it is much wider. The peak may lie just inside it,
     * where its mean would never show it.
     */
    private @Nullable Node coarseNeighbour(Node greedy, double[] position, SeededRandom random) {
        if (random.next() * Math.sqrt(decisions + 1.0) * calibration.steepness()
                >= NEIGHBOUR_CHANCE_FACTOR * Math.min(bonus, calibration.steepness())) {
            return null;
        }
        int armDim = random.below(armDims);
        int dim = position.length + armDim;
        Node neighbour = tree.leaf(position, greedy.arms.across(armDim, random.next() < 0.5));
        boolean coarse = neighbour.width[dim] > 3 * greedy.width[dim] && !Double.isNaN(neighbour.cut(dim));
        boolean awaited = neighbour.unanswered * calibration.answerRate() >= 2;
        return coarse && !awaited ? neighbour : null;
    }

    private double estimate(Node leaf, double[] position) {
        return reward.clip(leaf.estimate + leaf.lift(position));
    }

    private double gap(double best, double estimate) {
        return Math.max(0, best - reward.clip(estimate));
    }

    private void prepare() {
        if (!ready) {
            for (Node leaf : tree.leaves()) {
                decisions += leaf.decisions;
                rewards += leaf.rewards;
            }
            tree.scoreAll(optimism);
            ready = true;
        }
    }

    private void calibrateIfDue() {
        if (calibration.isDue(decisions + rewards)) {
            adopt(Calibration.of(tree.leaves()));
            tree.scoreAll(optimism);
            calibrationUnsaved = true;
        }
    }

    private void adopt(Calibration measured) {
        calibration = measured;
        optimism = new ConfidenceIndex(measured, armDims, bonus, Math.max(1, bonus / (reward.max() - reward.min())));
        zoom = new SplitRule(measured, armDims);
    }
}
