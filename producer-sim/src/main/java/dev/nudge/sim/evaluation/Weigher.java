package dev.nudge.sim.evaluation;

import dev.nudge.bandit.Arm;
import java.util.Arrays;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.IntToDoubleFunction;

/** Gives each row of a log its weight under a policy. */
final class Weigher {
    private final Log log;
    private final List<LoggedDecision> rows;
    private final LoggedArms arms;
    private final DoubleSummaryStatistics rewards;
    private final double window;

    Weigher(Log log) {
        this.log = log;
        rows = log.rows();
        arms = log.arms();
        rewards = rows.stream()
                .filter(LoggedDecision::isRated)
                .mapToDouble(LoggedDecision::reward)
                .summaryStatistics();
        window = arms instanceof LoggedArms.Continuous box ? box.window(rows.size()) : 0;
    }

    WeightedMean logged() {
        return WeightedMean.of(rows, rows.stream().mapToDouble(row -> 1).toArray(), rewards);
    }

    WeightedMean random() {
        return weighed(rows, i -> arms.evenChance());
    }

    WeightedMean always(Arm arm) {
        return choosing(Collections.nCopies(rows.size(), arm));
    }

    WeightedMean learned() {
        return choosing(FreshPolicy.choices(log, rewards));
    }

    /** Its width as a share of the range; 0 for discrete arms. */
    double window() {
        return window;
    }

    /** @param choices one for each of the last so many rows */
    private WeightedMean choosing(List<Arm> choices) {
        List<LoggedDecision> judged = rows.subList(rows.size() - choices.size(), rows.size());
        IntToDoubleFunction near =
                i -> arms.chance(choices.get(i), judged.get(i).arm(), window);
        WeightedMean mean = weighed(judged, near);
        if (window == 0) {
            return mean;
        }
        // At a peak or an edge the window's bias grows with its width. Twice the window less one of double the width
        // has none of that bias, but more noise, so it only widens the interval.
        IntToDoubleFunction unbiased = i -> 2 * near.applyAsDouble(i)
                - arms.chance(choices.get(i), judged.get(i).arm(), 2 * window);
        return mean.alsoCovering(weighed(judged, unbiased), rewards);
    }

    private WeightedMean weighed(List<LoggedDecision> judged, IntToDoubleFunction chance) {
        double[] weights = new double[judged.size()];
        Arrays.setAll(
                weights,
                i -> judged.get(i).hasPropensity()
                        ? chance.applyAsDouble(i) / judged.get(i).propensity()
                        : 0);
        return WeightedMean.of(judged, weights, rewards);
    }
}
