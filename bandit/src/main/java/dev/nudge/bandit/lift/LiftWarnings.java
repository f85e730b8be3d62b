package dev.nudge.bandit.lift;

import dev.nudge.bandit.campaign.Control;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Finds the reasons not to trust a lift. Its tests, too, hold at every look. */
final class LiftWarnings {
    private LiftWarnings() {}

    static List<String> of(List<LiftSums.Stratum> strata, @Nullable Control control) {
        List<String> warnings = new ArrayList<>();
        if (control == null && strata.isEmpty()) {
            warnings.add(
                    "There is no control group to compare with. Set control.share and a baseline, and run nudge apply.");
        }
        strata.forEach(stratum -> misfit(stratum).ifPresent(warnings::add));
        unevenlyRated(Lift.withBothGroups(strata, GroupSums::ended)).ifPresent(warnings::add);
        return warnings;
    }

    /**
     * Agents are assigned, and not decisions, so the spread of the control group's part is measured over buckets. It is at
     * least that of independent decisions.
     */
    private static Optional<String> misfit(LiftSums.Stratum stratum) {
        double share = stratum.share();
        long inControl = Lift.total(stratum.control()).made();
        long made = inControl + Lift.total(stratum.learning()).made();
        if (made == 0) {
            return Optional.empty();
        }
        double found = (double) inControl / made;
        double squares = 0;
        long largest = 0;
        for (int bucket = 0; bucket < Control.BUCKETS; bucket++) {
            long ofBucket = stratum.control()[bucket].made() + stratum.learning()[bucket].made();
            squares += Math.pow(stratum.control()[bucket].made() - found * ofBucket, 2);
            largest = Math.max(largest, ofBucket);
        }
        double error = Math.sqrt(Math.max(squares, made * share * (1 - share)));
        // One very busy agent moves the groups' sizes, and also widens the error enough to hide that.
        boolean oneAgentRules =
                largest > made * 0.2 && made >= 500 && Math.abs(found - share) > 0.1 * Math.min(share, 1 - share);
        if (!oneAgentRules && Math.abs(inControl - share * made) <= Boundary.of(made) * error) {
            return Optional.empty();
        }
        return Optional.of(String.format(
                Locale.ROOT,
                "The control group got %.1f%% of the decisions, which does not fit its share of %.1f%%. Check that each customer has one agentId, and that no id is shared by many.",
                100 * found,
                100 * share));
    }

    private static Optional<String> unevenlyRated(List<LiftSums.Stratum> both) {
        int buckets = Lift.bucketsOfSmallerGroup(both, GroupSums::ended);
        if (buckets < Lift.MIN_BUCKETS) {
            return Optional.empty();
        }
        GroupSums learning =
                both.stream().map(each -> Lift.total(each.learning())).reduce(GroupSums.ZERO, GroupSums::plus);
        GroupSums control =
                both.stream().map(each -> Lift.total(each.control())).reduce(GroupSums.ZERO, GroupSums::plus);
        Difference rated = Difference.of(both, GroupSums::counted, GroupSums::ended);
        if (Math.abs(rated.estimate())
                <= Boundary.of(learning.ended() + control.ended(), buckets) * rated.standardError()) {
            return Optional.empty();
        }
        return Optional.of(String.format(
                Locale.ROOT,
                "The learning group leaves %.1f%% of its decisions unrated and the control group %.1f%%, so the lift compares different people. Set reward.default and reward.declined, so that every decision counts.",
                100 - 100.0 * learning.counted() / learning.ended(),
                100 - 100.0 * control.counted() / control.ended()));
    }
}
