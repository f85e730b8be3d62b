package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.ArmSpace;
import dev.nudge.bandit.Axis;
import dev.nudge.bandit.Box;
import dev.nudge.bandit.Items;
import dev.nudge.bandit.RewardRules;
import dev.nudge.bandit.catalogue.Catalogue;

/**
 * What the adaptive policy is told about a campaign.
 *
 * @param optionalFeatures one bit for each feature, set if it is optional
 * @param segments how many segments there are, whatever their values
 * @param bonus the most noise and steepness that are believed
 */
public record Settings(
        int features,
        int optionalFeatures,
        int segments,
        int cellsPerAxis,
        ArmSpace arms,
        RewardRules reward,
        double bonus) {
    public static final int MAX_REGIONS = 2048;

    private static final int FEW_ARMS = 16;

    /** Whether the campaign has more than one cell, or could have once a segment gains a value. */
    boolean hasCells() {
        return segments > 0 || optionalFeatures != 0 || (features > 0 && cellsPerAxis > 1);
    }

    boolean isOptional(int feature) {
        return (optionalFeatures >> feature & 1) == 1;
    }

    /** How many arms there are. It is vast if an axis has no steps. */
    public double armCount() {
        if (arms instanceof Catalogue catalogue) {
            return catalogue.size();
        }
        if (arms instanceof Items items) {
            return items.names().size();
        }
        double count = 1;
        for (Axis axis : arms.axes()) {
            count *= (double) axis.levels();
        }
        return count;
    }

    boolean hasFewArms() {
        return armCount() <= FEW_ARMS;
    }

    /** An item of a catalogue has one for its id. */
    int armCoordinates() {
        return arms.axes().size() + (arms instanceof Catalogue ? 1 : 0);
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
