package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.internal.EntryWriter;
import dev.nudge.bandit.internal.StoredEntry;
import java.util.Arrays;

/**
 * The part of the reward that all arms share and that moves over time, as by day and night. It is taken off before
 * learning, and added back to estimates.
 *
 * <p>Running averages with windows of 4, 16, … 4,096 rewards compete with one that stands still. The level follows
 * one of them until another has proved to forecast better, so it does not move while nothing changes.
 */
final class Level {
    private static final double[] GAINS = {0x1p-2, 0x1p-4, 0x1p-6, 0x1p-8, 0x1p-10, 0x1p-12, 0};
    /** The rewards that it measures the noise on before it may move. */
    private static final int WARM_UP = 64;

    private static final int NOISE_WINDOW = 256;

    private final double[] averages = new double[GAINS.length];
    /** How far each average is behind the best one, in log-likelihood. */
    private final double[] losses = new double[GAINS.length];

    private int followed = GAINS.length - 1;
    private long rewards;
    private double noise;
    private double lowest;
    private double fall;

    double value() {
        return averages[followed];
    }

    /** How many rewards the level is an average of. It is infinite while the level stands still. */
    double window() {
        return 1 / GAINS[followed];
    }

    /**
     * How far the level has sunk to new lows, in all. It may be that only the favourite arms fell, so the others are
     * worth checking. A daily cycle reaches new lows on its first day only, and so costs little.
     */
    double fall() {
        return fall;
    }

    /** After a real change, any further fall is a new low. */
    void forgetLows() {
        lowest = value();
    }

    /**
     * @param error a reward, less its estimate and the level
     * @param weight from 0 to 1: the noise as a share of the error's variance
     * @return whether it turned to another average
     */
    boolean add(double error, double weight) {
        double observed = error + value();
        int best = followed;
        if (++rewards > WARM_UP && noise > 0) {
            double scale = weight / (2 * noise);
            for (int i = 0; i < GAINS.length; i++) {
                double miss = observed - averages[i];
                losses[i] += Bounds.within(scale * (miss * miss - error * error), ShiftTest.MAX_STEP);
                averages[i] += GAINS[i] * weight * miss;
            }
            for (int i = 0; i < GAINS.length; i++) {
                best = losses[i] < losses[best] ? i : best;
            }
        }
        noise += (weight * error * error - noise) / (double) Math.min(rewards, NOISE_WINDOW);

        double least = losses[best];
        boolean turns = losses[followed] - least >= ShiftTest.PROOF;
        followed = turns ? best : followed;
        for (int i = 0; i < GAINS.length; i++) {
            losses[i] -= least;
            if (losses[i] > ShiftTest.PROOF) {
                // A slower average that has lost starts again from here, so that it can win once the level settles.
                losses[i] = ShiftTest.PROOF;
                averages[i] = i > followed ? value() : averages[i];
            }
        }
        if (value() < lowest) {
            fall += lowest - value();
            lowest = value();
        }
        return turns;
    }

    void write(EntryWriter out) {
        out.putByte(followed).putLong(rewards).putDoubles(noise, lowest, fall);
        out.putDoubles(averages).putDoubles(losses);
    }

    void read(StoredEntry in) {
        followed = in.nextByte();
        in.require(followed >= 0 && followed < GAINS.length);
        rewards = in.count();
        noise = in.size();
        lowest = in.statistic();
        fall = in.size();
        Arrays.setAll(averages, i -> in.statistic());
        Arrays.setAll(losses, i -> in.size());
    }
}
