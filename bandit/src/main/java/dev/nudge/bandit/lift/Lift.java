package dev.nudge.bandit.lift;

import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Control;
import java.util.BitSet;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Whether a campaign pays.
 *
 * @param reward the lift for one decision; null, like {@code netMicros}, until both groups have had traffic under one share
 * @param netMicros the lift at the reward's value, less what was paid
 * @param compared how many decisions the lift rests on
 * @param measured false while the intervals are only the bounds that the reward range sets
 */
public record Lift(
        Group learning,
        Group control,
        @Nullable Interval reward,
        @Nullable Interval netMicros,
        long compared,
        boolean measured,
        List<String> warnings) {
    /** With agents in fewer buckets than this, a group's spread cannot be measured. */
    static final int MIN_BUCKETS = 10;

    public enum Verdict {
        GAIN,
        LOSS,
        UNCLEAR
    }

    /** @param meanReward over all shares, less any known drift; null with no decisions */
    public record Group(long decisions, @Nullable Double meanReward) {
        static Group of(Stream<GroupSums[]> buckets, double drift) {
            GroupSums total = buckets.map(Lift::total).reduce(GroupSums.ZERO, GroupSums::plus);
            return new Group(
                    total.counted(), total.counted() == 0 ? null : (Double) (total.reward(drift) / total.counted()));
        }
    }

    public static Lift of(LiftSums sums, Campaign campaign) {
        List<LiftSums.Stratum> all = sums.strata();
        Group learning = Group.of(all.stream().map(LiftSums.Stratum::learning), campaign.drift());
        Group control = Group.of(all.stream().map(LiftSums.Stratum::control), campaign.drift());
        List<String> warnings = LiftWarnings.of(all, campaign.control());
        List<LiftSums.Stratum> both = withBothGroups(all, GroupSums::counted);
        if (both.isEmpty()) {
            return new Lift(learning, control, null, null, 0, false, warnings);
        }
        long compared = both.stream()
                .mapToLong(each ->
                        total(each.learning()).counted() + total(each.control()).counted())
                .sum();
        int buckets = bucketsOfSmallerGroup(both, GroupSums::counted);
        boolean measured = buckets >= MIN_BUCKETS;
        double boundary = measured ? Boundary.of(compared, buckets) : Double.NaN;
        return new Lift(
                learning,
                control,
                interval(both, campaign, boundary, 1, 0),
                interval(both, campaign, boundary, 1e6 * campaign.rewardValue(), 1),
                compared,
                measured,
                warnings);
    }

    /**
     * The difference in {@code perRewardUnit} × reward − {@code perMicro} × payments.
     *
     * @param boundary NaN where only the reward range bounds it
     */
    private static Interval interval(
            List<LiftSums.Stratum> both, Campaign campaign, double boundary, double perRewardUnit, double perMicro) {
        DoubleFunction<Difference> withDrift = drift -> Difference.of(
                both, sums -> perRewardUnit * sums.reward(drift) - perMicro * sums.paidMicros(), GroupSums::counted);
        Difference likely = withDrift.apply(campaign.drift());
        // Unless the drift is known, the whole of each payment may have gone into its rating.
        Difference worst = campaign.options().drift() == null ? withDrift.apply(1) : likely;
        double range =
                2 * perRewardUnit * (campaign.reward().max() - campaign.reward().min());
        ToDoubleFunction<Difference> margin = each -> Double.isNaN(boundary) ? range : boundary * each.standardError();
        return new Interval(
                likely.estimate(),
                Math.min(
                        likely.estimate() - margin.applyAsDouble(likely),
                        worst.estimate() - margin.applyAsDouble(worst)),
                likely.estimate() + margin.applyAsDouble(likely));
    }

    public Verdict verdict() {
        if (netMicros == null) {
            return Verdict.UNCLEAR;
        }
        return netMicros.low() > 0 ? Verdict.GAIN : netMicros.high() < 0 ? Verdict.LOSS : Verdict.UNCLEAR;
    }

    static GroupSums total(GroupSums[] buckets) {
        GroupSums total = GroupSums.ZERO;
        for (GroupSums bucket : buckets) {
            total = total.plus(bucket);
        }
        return total;
    }

    static List<LiftSums.Stratum> withBothGroups(List<LiftSums.Stratum> strata, ToLongFunction<GroupSums> count) {
        return strata.stream()
                .filter(each ->
                        count.applyAsLong(total(each.learning())) > 0 && count.applyAsLong(total(each.control())) > 0)
                .toList();
    }

    static int bucketsOfSmallerGroup(List<LiftSums.Stratum> strata, ToLongFunction<GroupSums> count) {
        BitSet learning = new BitSet();
        BitSet control = new BitSet();
        for (LiftSums.Stratum stratum : strata) {
            for (int bucket = 0; bucket < Control.BUCKETS; bucket++) {
                learning.set(bucket, learning.get(bucket) || count.applyAsLong(stratum.learning()[bucket]) > 0);
                control.set(bucket, control.get(bucket) || count.applyAsLong(stratum.control()[bucket]) > 0);
            }
        }
        return Math.min(learning.cardinality(), control.cardinality());
    }
}
