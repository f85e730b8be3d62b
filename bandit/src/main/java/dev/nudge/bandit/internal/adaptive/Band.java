package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.Allowed;
import dev.nudge.bandit.Arm;
import dev.nudge.bandit.internal.EntryWriter;
import dev.nudge.bandit.internal.StoredEntry;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The arms around the trend's forecast of the best one, in one cell. Like a region, the band has one estimate for all
 * of its arms, and plays a random one. The side on which rewards are higher moves the forecast.
 *
 * <p>Call {@link #moveTo} before anything else. Places run from 0 to 1 on each arm dimension.
 */
final class Band {
    /** The band's half-width, in standard errors of the forecast. */
    private static final double REACH = 2;
    /** A fall f of the level widens the band for about this many times noise / f² rewards. */
    private static final double FALL_PATIENCE = 8;
    /** So many decisions with no reward, while the regions get theirs, mean that its arms are being declined. */
    private static final int MAX_UNANSWERED = 32;

    private final AdaptivePool pool;
    private final Trend trend;
    private final TrendModel model;
    private final Ruler[] rulers;
    private final BandSide[] sides;

    private long decisions;
    /** Its decisions that have had no reward. */
    private long open;

    /** How many were open when its first reward came. So many are late, and not declined. */
    private long firstWait;

    private long sinceAnswer;
    private boolean regionsAnsweredLast;

    private double noise;
    private double estimate;
    private double loss;
    private boolean widened;

    Band(AdaptivePool pool, CellInputs cell, boolean hasCellTerms) {
        this.pool = pool;
        this.trend = pool.trend;
        this.model = new TrendModel(pool, cell, hasCellTerms);
        this.rulers = Ruler.of(pool.settings.arms().axes());
        this.sides = Arrays.stream(rulers).map(BandSide::new).toArray(BandSide[]::new);
    }

    void moveTo(double[] position) {
        noise = trend.noise();
        model.forecast(position, noise);
        estimate = model.value(Trend.HEIGHT);
        loss = 0;
        widened = false;
        double fall = pool.level.fall() - trend.checkedFall;
        for (int dim = 0; dim < sides.length; dim++) {
            BandSide side = sides[dim];
            side.place = 0.5 + model.value(1 + dim);
            side.falloff = trend.falloff(dim, noise);
            side.tilt = trend.tilt(dim, noise);
            side.slope = Math.max(side.falloff, Math.abs(side.tilt));
            double reach = REACH * Math.sqrt(model.variance(1 + dim));
            // Rewards may have fallen because the hill has moved by fall / slope, which a narrow band would not see.
            if (side.slope > 0 && 2 * fall > reach * side.slope) {
                reach = 2 * fall / side.slope;
                widened = true;
            }
            side.cover(reach);
            estimate -= side.falloff * side.distance;
            loss += side.slope * side.distance;
        }
    }

    /**
     * Narrows it to what a request allows, until the next move.
     *
     * @return whether none of its own arms was allowed, so that it has taken the nearest others
     */
    boolean limitTo(Allowed allowed) {
        boolean displaced = false;
        for (int dim = 0; allowed.isBounded() && dim < sides.length; dim++) {
            displaced |= sides[dim].limitTo(allowed, dim);
            estimate -= sides[dim].lossFromLimits();
        }
        return displaced;
    }

    /** Takes another estimate until the next move. */
    void believe(double other) {
        estimate = other;
    }

    /** False until the campaign's bands have had a reward. */
    boolean hasEstimate() {
        return trend.hasRewards();
    }

    double estimate() {
        return estimate;
    }

    /** How much more its best arm may earn than its average one. */
    double loss() {
        return loss;
    }

    double noise() {
        return noise;
    }

    /** The sum of the hill's slopes along the arm dimensions. */
    double slope() {
        double slope = 0;
        for (BandSide side : sides) {
            slope += side.slope;
        }
        return slope;
    }

    boolean awaitsReward() {
        return open > 0;
    }

    boolean isDeclined() {
        return sinceAnswer >= MAX_UNANSWERED && regionsAnsweredLast;
    }

    /** With a margin, since the band may have narrowed while a reward was on its way. */
    boolean holds(Arm arm) {
        return isWithin(arm, 1.5);
    }

    private boolean isWithin(Arm arm, double halfWidths) {
        for (int dim = 0; dim < sides.length; dim++) {
            BandSide side = sides[dim];
            if (Math.abs(side.placeOf(arm.values()[dim]) - side.middle) > halfWidths * side.halfWidth) {
                return false;
            }
        }
        return true;
    }

    Arm centre(Allowed allowed) {
        double[] values = new double[sides.length];
        for (int dim = 0; dim < sides.length; dim++) {
            double coordinate = rulers[dim].coordinateAt(Bounds.between(sides[dim].place, 0, 1));
            values[dim] = allowed.nearest(dim, rulers[dim].value(coordinate));
        }
        return new Arm(values, null);
    }

    /** @param allowed what it has been limited to */
    BoxArms arms(Allowed allowed) {
        double[] low = new double[sides.length];
        double[] high = new double[sides.length];
        for (int dim = 0; dim < sides.length; dim++) {
            low[dim] = sides[dim].low;
            high[dim] = sides[dim].high;
        }
        return new BoxArms(rulers, low, high, allowed);
    }

    void countDecision() {
        decisions++;
        open++;
        sinceAnswer++;
    }

    /** @param expected whether a region was waiting for it; if not, the band has moved away from an arm of its own */
    void countRegionReward(boolean expected) {
        regionsAnsweredLast = expected;
        open -= expected || open == 0 ? 0 : 1;
    }

    void countReward() {
        firstWait = firstWait == 0 ? open : firstWait;
        open--;
        sinceAnswer = 0;
        regionsAnsweredLast = false;
    }

    /** Whether the arms that others chose are a fair sample of it. */
    boolean isCovered(ForeignArms foreign) {
        return IntStream.range(0, sides.length).allMatch(dim -> foreign.covers(dim, 2 * sides[dim].halfWidth));
    }

    boolean contains(Arm arm) {
        return isWithin(arm, 1);
    }

    /**
     * Learns from a reward for one of its arms.
     *
     * @param greedy whether it is the favourite, whose errors move the level
     * @return whether it found that the hill has moved since the level fell
     */
    boolean learn(Arm arm, double reward, boolean greedy) {
        double error = reward - estimate;
        for (int dim = 0; dim < sides.length; dim++) {
            BandSide side = sides[dim];
            error += side.falloff * (Math.abs(side.placeOf(arm.values()[dim]) - side.middle) - side.distance);
        }
        double weight = 1 / (1 + model.variance(Trend.HEIGHT));
        boolean shifted = false;
        for (int dim = 0; dim < sides.length; dim++) {
            if (sides[dim].distance > 0 && hasEstimate()) {
                shifted |= learnPlace(dim, sides[dim].placeOf(arm.values()[dim]) - sides[dim].middle, error, weight);
            }
        }
        model.add(Trend.HEIGHT, error, 1, 0);
        trend.addError(weight * error * error);
        double fall = pool.level.fall() - trend.checkedFall;
        trend.checkedFall += fall > 1e-100 ? fall / (1 + noise / (fall * fall)) / FALL_PATIENCE : 0;
        count(shifted);
        if (greedy) {
            pool.level.add(error, weight);
        }
        return shifted && widened;
    }

    private boolean learnPlace(int dim, double offset, double error, double weight) {
        BandSide side = sides[dim];
        double distance = Math.abs(offset) - side.distance;
        trend.addFalloff(dim, distance, error - side.falloff * distance, weight);
        trend.addTilt(dim, offset, error, weight);
        if (side.slope == 0 || noise == 0) {
            return false;
        }
        // On a hill of this slope, a forecast that is δ too low raises the rewards above the middle and lowers those
        // below it. So this is a noisy measure of δ.
        double step = Bounds.within(1.5 * offset / side.halfWidth, 1.5) * error / side.slope;
        // Where rewards rise up to the edge of the box, this keeps the forecast just beyond the edge.
        step += Bounds.within(Bounds.between(side.place, 0, 1) - side.place, side.halfWidth);
        // Offsets average zero unless one side is being declined, and then they lead away from that side.
        step += 10 * (open - firstWait) > decisions ? 8 * Bounds.within(offset, side.halfWidth) : 0;
        double variance = noise / weight / (side.slope * side.slope);
        double suspected = widened ? Math.min(1, side.distance / Math.sqrt(variance)) : 0;
        boolean shifted = model.add(1 + dim, step, variance, suspected);
        if (shifted && widened) {
            model.forget(1 + dim, side.distance * side.distance);
            trend.checkedFall = pool.level.fall();
        }
        return shifted;
    }

    /** Moves the forecast towards an arm that the regions know to be better, by at most what one reward could. */
    void moveTowards(Arm arm) {
        boolean shifted = false;
        for (int dim = 0; dim < sides.length; dim++) {
            BandSide side = sides[dim];
            if (side.slope > 0 && noise > 0) {
                double deviation = Math.sqrt(noise) / side.slope;
                double step = Bounds.within(side.placeOf(arm.values()[dim]) - side.place, deviation);
                shifted |= model.add(1 + dim, step, deviation * deviation, 0);
            }
        }
        count(shifted);
    }

    /** Widens the bands of all cells to an arm that has become better in this one, since it may have in the others too. */
    void widenTo(Arm arm) {
        for (int dim = 0; dim < sides.length; dim++) {
            double distance = sides[dim].placeOf(arm.values()[dim]) - sides[dim].place;
            model.forget(1 + dim, distance * distance / (REACH * REACH));
        }
    }

    private void count(boolean shifted) {
        pool.countTrendReward();
        if (shifted) {
            pool.countChange();
        }
    }

    long heapBytes() {
        return 130 + 124L * sides.length + model.heapBytes();
    }

    void write(EntryWriter out) {
        model.write(out.putLong(decisions)
                .putLong(open)
                .putLong(firstWait)
                .putLong(sinceAnswer)
                .putByte(regionsAnsweredLast ? 1 : 0));
    }

    void read(StoredEntry in, boolean hasCellTerms) {
        decisions = in.count();
        open = in.count();
        firstWait = in.count();
        sinceAnswer = in.count();
        regionsAnsweredLast = in.flag();
        model.read(in, hasCellTerms);
    }
}
