package dev.nudge.bandit.lift;

import dev.nudge.bandit.campaign.Control;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A campaign's sums for each share that its control group has had, each bucket of agents and each group. */
public final class LiftSums {
    /** The decisions that were made under one share, by bucket. */
    record Stratum(double share, GroupSums[] learning, GroupSums[] control) {
        Stratum(double share) {
            this(share, zeros(), zeros());
        }

        private static GroupSums[] zeros() {
            GroupSums[] sums = new GroupSums[Control.BUCKETS];
            Arrays.fill(sums, GroupSums.ZERO);
            return sums;
        }
    }

    private final Map<Double, Stratum> strata = new TreeMap<>();

    public void add(double share, int bucket, boolean inControl, GroupSums sums) {
        Stratum stratum = strata.computeIfAbsent(share, Stratum::new);
        GroupSums[] group = inControl ? stratum.control() : stratum.learning();
        group[bucket] = group[bucket].plus(sums);
    }

    List<Stratum> strata() {
        return List.copyOf(strata.values());
    }
}
