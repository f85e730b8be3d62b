package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.Arm;
import dev.nudge.bandit.Choice;
import dev.nudge.bandit.internal.SeededRandom;
import java.util.Arrays;
import java.util.function.DoublePredicate;
import org.jspecify.annotations.Nullable;

/**
 * The arm of one decision, and its chance over all the ways in which it could have been drawn.
 *
 * @param option the region that prices it, or null for the band
 */
record Selection(@Nullable Node option, Arm arm, double wantedGap, double chance) {
    /** @param lottery what the policy would choose from with no limit on money */
    static Selection draw(
            Options options, Lottery lottery, DoublePredicate affordable, double randomShare, SeededRandom random) {
        int drawn = lottery.draw(random);
        double wantedGap = options.gap(lottery.option(drawn));
        options.keepAffordable(lottery, affordable);
        Node option = lottery.option(drawn);
        Arm arm = options.draw(option, random);
        if (randomShare == 0) {
            return new Selection(option, arm, wantedGap, options.chance(lottery, arm));
        }
        EvenDraw payable = options.evenDraw(affordable);
        if (random.next() < randomShare) {
            arm = options.evenDraw(gap -> true).draw(random);
            wantedGap = options.gap(options.holder(arm));
            // One more draw is enough, unless rounding puts an arm just outside the affordable ones.
            while (!affordable.test(options.gap(options.holder(arm)))) {
                arm = payable.draw(random);
            }
            option = options.holder(arm);
        }
        return new Selection(
                option,
                arm,
                wantedGap,
                (1 - randomShare) * options.chance(lottery, arm) + randomShare * payable.chance());
    }

    Choice choice(Options options) {
        double gap = options.gap(option);
        // The arms of a region or of the band share its estimate, so any arm of the greedy one is a greedy arm.
        Arm greedyArm = gap == 0 ? arm : options.greedyArm();
        // The band and a region can hold the same stepped arm, and nobody is paid to take their own favourite.
        boolean free = gap == 0 || (options.hasBand() && Arrays.equals(arm.values(), greedyArm.values()));
        Double propensity = chance > 0 && options.hasDensity() ? (Double) chance : null;
        return new Choice(
                arm, greedyArm, free ? options.best : options.estimate(option), free ? 0 : gap, wantedGap, propensity);
    }
}
