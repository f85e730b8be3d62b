package dev.nudge.sim.evaluation;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/** Keeps every row of a log, or an even sample of a log that is too long for memory. */
final class RowSample {
    private static final int MAX_ROWS = 1_000_000;

    private final int limit;
    private final List<LoggedDecision> rows = new ArrayList<>();
    private final Map<List<String>, List<String>> segments = new HashMap<>();
    private final SplittableRandom random = new SplittableRandom(1);
    private double keptShare = 1;
    private long seen;

    RowSample() {
        this(MAX_ROWS);
    }

    RowSample(int limit) {
        this.limit = limit;
    }

    void add(LoggedDecision row) {
        seen++;
        if (random.nextDouble() < keptShare) {
            rows.add(row);
        }
        if (rows.size() > limit) {
            keptShare *= 0.75;
            rows.removeIf(kept -> random.nextDouble() >= 0.75);
        }
    }

    /** One copy of each combination of segment values, for the rows to share. */
    List<String> shared(List<String> values) {
        return segments.computeIfAbsent(values, List::copyOf);
    }

    List<LoggedDecision> rows(List<String> warnings) {
        if (rows.size() < seen) {
            warnings.add(
                    "The log has " + Log.rows(seen) + ", and a random " + Log.rows(rows.size()) + " of them are used.");
        }
        return rows;
    }
}
