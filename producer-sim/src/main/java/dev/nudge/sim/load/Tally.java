package dev.nudge.sim.load;

import dev.nudge.events.Reward;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.HdrHistogram.Histogram;

/** Keeps the score of a run. */
final class Tally {
    private static final long SAMPLE_NANOS = TimeUnit.MILLISECONDS.toNanos(500);
    private static final long LATE_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    private final long start;
    private final long plannedRounds;
    private final Consumer<Sample> onSample;
    private final Histogram recent = new Histogram(3);
    private final Histogram overall = new Histogram(3);
    private final List<Sample> fifths = new ArrayList<>();

    private long sampledAt;
    private long idleNanos;
    // The run is timed to its last recommendation. After that it only waits for agents to answer.
    private long lastRecommendedAt;
    private long idleNanosUntilThen;
    private long rounds;
    private long lateRounds;
    private long recommendations;
    private long rewards;
    private long ratings;
    private double ratingSum;
    private double regret;
    private double compensation;
    private long paidMicros;

    Tally(long start, long plannedRounds, Consumer<Sample> onSample) {
        this.start = start;
        this.plannedRounds = plannedRounds;
        this.onSample = onSample;
        this.sampledAt = start;
    }

    void sent(long lateNanos) {
        rounds++;
        lateRounds += lateNanos > LATE_NANOS ? 1 : 0;
    }

    void idled(long nanos) {
        idleNanos += nanos;
    }

    void recommended(long latencyNanos, double lost) {
        lastRecommendedAt = System.nanoTime();
        idleNanosUntilThen = idleNanos;
        if (fifths.size() < 4 && recommendations >= Math.max(1, plannedRounds / 5) * (fifths.size() + 1)) {
            fifths.add(sample(lastRecommendedAt, overall));
        }
        recommendations++;
        regret += lost;
        recent.recordValue(Math.max(0, latencyNanos / 1000));
        overall.recordValue(Math.max(0, latencyNanos / 1000));
    }

    void paid(double gap, long micros) {
        compensation += gap;
        paidMicros += micros;
    }

    void answered(Reward reward) {
        rewards++;
        if (reward.getReward() != null) {
            ratings++;
            ratingSum += reward.getReward();
        }
    }

    void sampleIfDue(long now) {
        if (now - sampledAt >= SAMPLE_NANOS) {
            onSample.accept(sample(now, recent));
            recent.reset();
            sampledAt = now;
        }
    }

    Result result(long now) {
        onSample.accept(sample(now, recent));
        // A run that was stopped with rounds unanswered has no such end.
        boolean whole = rounds > 0 && recommendations == rounds;
        long end = whole ? lastRecommendedAt : now;
        long idle = whole ? idleNanosUntilThen : idleNanos;
        Sample total = sample(end, overall);
        fifths.add(total);
        // A stalled service leaves the simulator waiting. One that is late, or never waits, is the limit itself.
        return new Result(total, fifths, lateRounds > rounds / 20 || idle < (end - start) / 10);
    }

    private Sample sample(long now, Histogram latencies) {
        return new Sample(
                (now - start) / 1e9,
                rounds,
                recommendations,
                rewards,
                ratings,
                ratingSum,
                regret,
                compensation,
                paidMicros,
                Latency.of(latencies));
    }
}
