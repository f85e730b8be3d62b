package dev.nudge.sim.evaluation;

import dev.nudge.bandit.Axis;
import dev.nudge.bandit.ContextSpace;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The ranges and segment values that a file's rows show, in place of a campaign's settings. */
final class ObservedContexts {
    private ObservedContexts() {}

    static ContextSpace of(List<String> features, List<String> segments, List<LoggedDecision> rows) {
        List<Axis> axes = IntStream.range(0, features.size())
                .mapToObj(i -> {
                    DoubleSummaryStatistics given = rows.stream()
                            .mapToDouble(row -> row.features()[i])
                            .filter(value -> !Double.isNaN(value))
                            .summaryStatistics();
                    double min = given.getCount() == 0 ? 0 : given.getMin();
                    // An axis needs some length, even if all rows agree.
                    double max = given.getMax() > min ? given.getMax() : min + Math.max(1, Math.abs(min));
                    return new Axis(features.get(i), min, max, 0, false, given.getCount() < rows.size());
                })
                .toList();
        return new ContextSpace(
                axes,
                IntStream.range(0, segments.size())
                        .boxed()
                        .collect(Collectors.toMap(
                                segments::get,
                                i -> rows.stream()
                                        .map(row -> row.segments().get(i))
                                        .distinct()
                                        .toList())));
    }
}
