package dev.nudge.bandit.internal.adaptive;

/**
 * The index of the adaptive policy: a region's estimate, plus how much better it could plausibly be. Every term is a
 * multiple of the cell's measured noise or steepness, so the reward's units do not matter. The multiples were fitted.
 */
final class ConfidenceIndex {
    private static final double NOISE = 0.3;
    private static final double ODDNESS = 2;
    /** A region is odd once its rewards vary this many times as much as the cell's. It may be hiding a peak. */
    private static final double ODD_VARIANCE = 3;

    private static final double WIDTH = 0.6;
    private static final double OWN_TRIALS = 0.008;
    private static final double COVERAGE = 0.35;
    /** Times √t, how many decisions may go unanswered before it counts against a region. */
    private static final double PATIENCE = 0.3;

    private static final double SILENCE_PENALTY = 2.5;

    private final Calibration cell;
    private final int armDims;
    private final double bonus;
    private final double boost;
    private final double rootT;
    private final double patience;
    private final double deviation;
    private final double steepness;

    /**
     * @param armDims leaves out a catalogue's id
     * @param bonus the most noise and steepness that are believed
     * @param boost multiplies all exploration
     */
    ConfidenceIndex(Calibration cell, int armDims, double bonus, double boost) {
        this.cell = cell;
        this.armDims = armDims;
        this.bonus = bonus;
        this.boost = boost;
        this.rootT = Math.sqrt(cell.decisions() + 1.0);
        this.patience = PATIENCE * rootT / cell.answerRate();
        this.deviation = Math.min(Math.sqrt(cell.noise()), bonus) * Math.sqrt(StrictMath.log(cell.decisions() + 2.0));
        this.steepness = Math.min(cell.steepness(), bonus);
    }

    /** A reward makes up for a little more than the usual silence and a twentieth of the rest, and ends any shunning. */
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
        double tried = leaf.decisions * cell.answerRate();
        double thinness = 1 / Math.sqrt(plane.weight + Math.max(0, tried - leaf.rewards) + 1e-3);
        double oddness = Math.min(Math.sqrt(Math.max(0, plane.variance - ODD_VARIANCE * cell.noise())), bonus);

        // Its mean may be off by chance.
        double unsure = (NOISE * deviation + ODDNESS * oddness) * thinness;
        // Its best arm is better than its mean.
        double wide = WIDTH * steepness * Math.sqrt(divisibleSquares * plane.weight) * thinness;
        // What it inherited may be wrong.
        double untested =
                OWN_TRIALS * span * rootT * Math.sqrt(contextShare) / (leaf.ownDecisions * cell.answerRate() + 1);
        // However bad it looks, it is owed its share of √t decisions.
        double owed = COVERAGE * rootT * volume / (tried + 1);
        double neglected = steepness * owed * owed * owed;

        // Where nobody answers, no reward can correct a hopeful estimate, so hope has to fade by itself.
        // The cause may have been an outage, so a region that has long gone unchosen gets one more try.
        boolean rested = leaf.lastChosen < cell.decisions() - cell.decisions() / 8;
        double silence = rested ? 0 : leaf.unanswered / patience;
        leaf.estimate = plane.atCentre() - SILENCE_PENALTY * Math.max(0, silence - 1) * (span + unsure);
        leaf.index = leaf.estimate + boost * (unsure + wide + untested + neglected) / (1 + silence * silence);
        leaf.topEstimate = leaf.estimate + lift;
        leaf.topIndex = leaf.index + lift;
    }
}
