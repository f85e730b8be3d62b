package dev.nudge.sim.problem;

import dev.nudge.bandit.Arm;
import dev.nudge.bandit.ArmSpace;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Control;
import dev.nudge.bandit.catalogue.Catalogue;
import java.util.Arrays;

/** What a simulated business would choose without learning: the middle of every range. */
public final class Baseline {
    private Baseline() {}

    /** @param share 0 gives no control group */
    public static Campaign withControl(Campaign campaign, double share) {
        return campaign.with(share == 0 ? null : new Control(share, middle(campaign.arms())));
    }

    private static Arm middle(ArmSpace arms) {
        double[] middle = new double[arms.axes().size()];
        Arrays.fill(middle, 0.5);
        if (arms instanceof Catalogue catalogue) {
            return catalogue.best((low, high) -> -Arrays.stream(Problems.nearest(
                            middle, Problems.toUnit(arms.axes(), low), Problems.toUnit(arms.axes(), high)))
                    .map(unit -> Math.abs(unit - 0.5))
                    .sum());
        }
        return new Arm(
                arms.axes().stream().mapToDouble(axis -> axis.fromUnit(0.5)).toArray(), null);
    }
}
