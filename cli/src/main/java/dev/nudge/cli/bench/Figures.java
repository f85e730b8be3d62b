package dev.nudge.cli.bench;

import dev.nudge.sim.load.Latency;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a benchmark measured. Null stands for a measure that was left out.
 *
 * @param http the pipeline, with all traffic over HTTP
 * @param mixedKafka with {@code mixedHttp}, the two halves of traffic that goes both ways at once
 */
public record Figures(
        Job copy,
        Job pipeline,
        Job http,
        Job mixedKafka,
        Job mixedHttp,
        @Nullable Crowded crowded,
        @Nullable Hardships hardships,
        Map<String, Long> bytesPerDecision,
        long decisions,
        long breaches) {

    public record Job(
            @Nullable Double recordsPerSecond,
            @Nullable Double p50Ms,
            @Nullable Double p99Ms) {
        static Job of(@Nullable Double recordsPerSecond, @Nullable Latency latency) {
            return latency == null
                    ? new Job(recordsPerSecond, null, null)
                    : new Job(recordsPerSecond, latency.p50(), latency.p99());
        }
    }

    /**
     * @param uncappedRecordsPerSecond with {@code cappedRecordsPerSecond}, of two campaigns that differ only in {@code perAgent}
     * @param restoreSeconds from a start with no state folder until it is ready, with {@code restoredDecisions} remembered
     * @param killToAnswerSeconds the longest wait of a context when one instance of two is killed
     */
    public record Hardships(
            double uncappedRecordsPerSecond,
            double cappedRecordsPerSecond,
            double expiriesPerSecond,
            double restoreSeconds,
            long restoredDecisions,
            double killToAnswerSeconds) {}

    /**
     * The same drain again, with ten times the open decisions.
     *
     * @param peakMemoryMiB of the whole process, with its broker and generator; null where the system does not tell
     */
    public record Crowded(
            int open, double recordsPerSecond, @Nullable Long peakMemoryMiB) {}
}
