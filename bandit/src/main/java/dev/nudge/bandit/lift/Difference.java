package dev.nudge.bandit.lift;

import dev.nudge.bandit.campaign.Control;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * The learning group's mean of some figure minus the control group's. Each share is compared on its own, and the results
 * are averaged by decisions. The error comes from leaving out one bucket of agents at a time (the jackknife), so an agent
 * who returns often counts as one witness.
 */
record Difference(double estimate, double standardError) {
    /** One group under one share. */
    private record Mean(double[] sums, double[] counts, double sum, double count) {
        static Mean of(GroupSums[] buckets, ToDoubleFunction<GroupSums> figure, ToDoubleFunction<GroupSums> count) {
            double[] sums = new double[buckets.length];
            double[] counts = new double[buckets.length];
            double sum = 0;
            double total = 0;
            for (int bucket = 0; bucket < buckets.length; bucket++) {
                sums[bucket] = figure.applyAsDouble(buckets[bucket]);
                counts[bucket] = count.applyAsDouble(buckets[bucket]);
                sum += sums[bucket];
                total += counts[bucket];
            }
            return new Mean(sums, counts, sum, total);
        }

        double countWithout(int bucket) {
            return count - (bucket < 0 ? 0 : counts[bucket]);
        }

        double without(int bucket) {
            return (sum - (bucket < 0 ? 0 : sums[bucket])) / countWithout(bucket);
        }
    }

    private record Pair(Mean learning, Mean control) {
        double count() {
            return learning.count() + control.count();
        }

        /** The variance of the difference if both groups were alike. */
        double pooledVariance() {
            double mean = (learning.sum() + control.sum()) / count();
            double squares = 0;
            for (int bucket = 0; bucket < Control.BUCKETS; bucket++) {
                double residual = learning.sums()[bucket]
                        + control.sums()[bucket]
                        - mean * (learning.counts()[bucket] + control.counts()[bucket]);
                squares += residual * residual;
            }
            return squares / (learning.count() * control.count());
        }
    }

    /** @param strata in each of them, {@code count} is above zero for both groups */
    static Difference of(
            List<LiftSums.Stratum> strata, ToDoubleFunction<GroupSums> figure, ToDoubleFunction<GroupSums> count) {
        List<Pair> pairs = strata.stream()
                .map(each -> new Pair(Mean.of(each.learning(), figure, count), Mean.of(each.control(), figure, count)))
                .toList();
        double estimate = without(pairs, -1);
        double jackknife = 0;
        for (int bucket = 0; bucket < Control.BUCKETS; bucket++) {
            jackknife += Math.pow(without(pairs, bucket) - estimate, 2);
        }
        // A small group with no click yet has no spread of its own, so the spread of both together is the least it
        // gets.
        double total = pairs.stream().mapToDouble(Pair::count).sum();
        double pooled = pairs.stream()
                .mapToDouble(pair -> Math.pow(pair.count() / total, 2) * pair.pooledVariance())
                .sum();
        return new Difference(estimate, Math.sqrt(Math.max(jackknife, pooled)));
    }

    /** @param bucket -1 leaves out none */
    private static double without(List<Pair> pairs, int bucket) {
        double weighted = 0;
        double weights = 0;
        for (Pair pair : pairs) {
            if (pair.learning().countWithout(bucket) > 0 && pair.control().countWithout(bucket) > 0) {
                double weight =
                        pair.learning().countWithout(bucket) + pair.control().countWithout(bucket);
                weighted += weight
                        * (pair.learning().without(bucket) - pair.control().without(bucket));
                weights += weight;
            }
        }
        return weights == 0 ? 0 : weighted / weights;
    }
}
