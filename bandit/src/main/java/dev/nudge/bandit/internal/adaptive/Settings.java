package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.ArmSpace;
import dev.nudge.bandit.Axis;
import dev.nudge.bandit.Box;
import dev.nudge.bandit.RewardRules;
import dev.nudge.bandit.catalogue.Catalogue;

/**
 * What the adaptive policy is told about a campaign.
 *
 * @param segments how many segments there are, whatever their values
 * @param bonus the most noise and steepness that are believed
 */
public record Settings(int features, int segments, int cellsPerAxis, ArmSpace arms, RewardRules reward, double bonus) {
    public static final int MAX_REGIONS = 2048;

    /** Whether the campaign has more than one cell, or could have once a segment gains a value. */
    public boolean hasCells() {
        return segments > 0 || (features > 0 && cellsPerAxis > 1);
    }

    /** How many arms there are. It is vast if an axis has no steps. */
    public double armCount() {
        if (arms instanceof Catalogue catalogue) {
            return catalogue.size();
        }
        double count = 1;
        for (Axis axis : arms.axes()) {
            count *= (double) axis.levels();
        }
        return count;
    }

    /** A trend needs something to depend on, and arms that lie side by side in a box. */
    boolean hasTrend() {
        return features + segments > 0 && arms instanceof Box;
    }

    /** Multiplies all exploration, if the bonus is wider than the reward range. */
    double boost() {
        return Math.max(1, bonus / (reward.max() - reward.min()));
    }
}
