package dev.nudge.cli.learn;

import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.cli.output.Progress;
import dev.nudge.cli.output.Text;
import dev.nudge.streams.warmstart.WarmStart;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/** Fits past rewards to a campaign and passes them on. Those that do not fit are counted by their cause. */
public final class PastRewards {
    private static final int MAX_CAUSES = 10;
    private static final int ROWS_A_STEP = 1000;

    /** The rows that failed alike, with the first as their example. */
    private record Cause(String example, long rows) {}

    private final Campaign campaign;
    private final WarmStart warmStart;
    private final Map<String, Cause> causes = new LinkedHashMap<>();
    private long usable;
    private long unusable;

    /** One past reward, by the campaign's names. A value that is missing is left out. */
    record Row(
            String id,
            Map<String, Double> features,
            Map<String, String> segments,
            Map<String, Double> arm,
            @Nullable String item,
            DoubleSupplier reward) {}

    public PastRewards(Campaign campaign, WarmStart warmStart) {
        this.campaign = campaign;
        this.warmStart = warmStart;
    }

    Campaign campaign() {
        return campaign;
    }

    /** @param where names the row for its user */
    void add(Row row, String where) {
        try {
            warmStart.add(
                    row.id(),
                    campaign.grid().snap(row.features(), row.segments()),
                    campaign.arms().arm(row.arm(), row.item()),
                    row.reward().getAsDouble());
            usable++;
        } catch (IllegalArgumentException misfit) {
            unusable++;
            String message = String.valueOf(misfit.getMessage());
            // Messages that differ only in a value have one cause.
            String kind = message.replaceAll("'.*'|-?\\d[\\d.E-]*", "");
            if (causes.size() < MAX_CAUSES || causes.containsKey(kind)) {
                causes.merge(
                        kind,
                        new Cause(where + ": " + message, 1),
                        (first, next) -> new Cause(first.example(), first.rows() + 1));
            }
        }
    }

    void show(Progress progress, long done) {
        if (done % ROWS_A_STEP == 0) {
            progress.show(done, Text.count(warmStart.taught()) + " taught");
        }
    }

    public long usable() {
        return usable;
    }

    public long unusable() {
        return unusable;
    }

    public List<String> warnings() {
        return causes.values().stream()
                .map(cause -> cause.rows() == 1
                        ? "skipped " + cause.example()
                        : "skipped " + Text.count(cause.rows()) + " rows like " + cause.example())
                .toList();
    }
}
