package dev.nudge.bandit.internal.adaptive;

/**
 * The index of a region: its estimate, plus how much better it could plausibly be. Every term is a multiple of the
 * cell's measured noise or steepness, so the reward's units do not matter.
 */
final class ConfidenceIndex {
    private static final double NOISE_FACTOR = 0.3;
    private static final double WIDTH_FACTOR = 0.6;
    private static final double UNTESTED_FACTOR = 0.004;
    /** A region whose rewards vary more than this many times the cell's noise may be hiding a peak. */
    private static final double ODD_VARIANCE = 3;
    /** Times √t, how many decisions may go unanswered before it counts against a region. */
    private static final double PATIENCE = 0.3;

    private static final double SILENCE_PENALTY = 2.5;

    private final Calibration cell;
    private final int armDims;
    private final boolean fewArms;
    private final double bonus;
    private final double boost;
    private final double rootT;
    private final double patience;
    private final double deviation;
    private final double chance;
    private final double steepness;

    ConfidenceIndex(Calibration cell, Settings settings) {
        this.cell = cell;
        this.armDims = settings.arms().axes().size();
        this.fewArms = settings.hasFewArms();
        this.bonus = settings.bonus();
        this.boost = settings.boost();
        this.rootT = Math.sqrt(cell.plays() + 1.0);
        this.patience = PATIENCE * Math.sqrt(cell.decisions() + 1.0) / cell.answerRate();
        this.deviation = Math.min(Math.sqrt(cell.noise()), bonus);
        this.chance = NOISE_FACTOR * deviation * Math.sqrt(StrictMath.log(cell.plays() + 2.0));
        this.steepness = Math.min(cell.steepness(), bonus);
    }

    /**
     * A region's count of unanswered decisions after a reward. At the cell's rate a reward answers 1 / answerRate
     * decisions. It takes off somewhat more, so that bad luck does not add up, and never leaves enough for a penalty.
     */
    long afterAnswer(long unanswered) {
        return (long) Math.min(patience, 0.95 * Math.max(0, unanswered - 1.25 / cell.answerRate()));
    }

    void score(Node leaf) {
        LinearEstimate plane = leaf.plane;
        if (leaf.arms.isEmpty()) {
            leaf.estimate = plane.atCentre();
            leaf.topEstimate = Double.NEGATIVE_INFINITY;
            leaf.topIndex = Double.NEGATIVE_INFINITY;
            return;
        }
        double contextShare = 1;
        double lift = 0;
        for (int dim = 0; dim < leaf.features(); dim++) {
            contextShare *= leaf.width[dim];
            lift += Math.abs(plane.slope[dim]) / 2;
        }
        double volume = contextShare;
        double squares = 0;
        double divisibleSquares = 0;
        for (int dim = leaf.features(); dim < leaf.width.length; dim++) {
            double square = dim < leaf.features() + armDims ? leaf.width[dim] * leaf.width[dim] / armDims : 0;
            volume *= leaf.width[dim];
            squares += square;
            divisibleSquares += Double.isNaN(leaf.cut(dim)) ? 0 : square;
        }
        double span = steepness * Math.sqrt(squares);

        // Open decisions count as if their rewards had come, or late rewards would have one region repeated.
        double pending = Math.max(0, leaf.decisions * cell.answerRate() - leaf.rewards);
        double thinness = 1 / Math.sqrt(plane.weight + pending + 1e-3);
        double oddness = Math.min(Math.sqrt(Math.max(0, plane.variance - ODD_VARIANCE * cell.noise())), bonus);

        // Its mean may be off by chance.
        double unsure = (chance + 2 * oddness) * thinness;
        // Its best arm is better than its mean.
        double wide = WIDTH_FACTOR * steepness * Math.sqrt(divisibleSquares * plane.weight) * thinness;
        // Among a few arms that bonus soon vanishes. They get the bound of MOSS while they have had less than their
        // even share of the decisions.
        double neglected = divisibleSquares == 0 || fewArms
                ? Math.max(0, moss(cell.plays() * volume * thinness * thinness) - chance) * thinness
                : 0;
        // A run of zeros has no variance, but says little. As in Bernstein's bound, the next reward may be a rare one.
        double unlucky = Math.min(cell.rareReward(), bonus) * Math.sqrt(squares) / (plane.weight + pending + 1);
        // What it inherited may be wrong.
        double untested =
                UNTESTED_FACTOR * span * rootT * Math.sqrt(contextShare) / (leaf.ownDecisions * cell.answerRate() + 1);
        // It may not have fallen with the level, or it may have risen.
        double changed = Math.min(bonus, Math.max(0, cell.fall() - leaf.watch.checkedFall) / 2 + leaf.watch.rise());

        // Where nobody answers, no reward can correct a hopeful estimate, so silence has to lower it. The cause may
        // have been an outage, so a region that has long gone unchosen gets one more try.
        boolean rested = leaf.lastChosen < cell.decisions() - cell.decisions() / 8;
        double silence = rested ? 0 : leaf.unanswered / patience;
        leaf.estimate = plane.atCentre() - SILENCE_PENALTY * Math.max(0, silence - 1) * (span + unsure);
        leaf.index = leaf.estimate
                + boost * (unsure + unlucky + wide + neglected + untested + changed) / (1 + silence * silence);
        leaf.topEstimate = leaf.estimate + lift;
        leaf.topIndex = leaf.index + lift;
    }

    private double moss(double shortfall) {
        return shortfall > 1 ? deviation * Math.sqrt(2 * StrictMath.log(shortfall) + 1) : 0;
    }
}
