package dev.nudge.sim.load;

import org.HdrHistogram.Histogram;

/** From the intended sending of a context to its committed recommendation, in milliseconds. */
public record Latency(double p50, double p90, double p99, double p999, double max) {
    static Latency of(Histogram micros) {
        return new Latency(at(micros, 50), at(micros, 90), at(micros, 99), at(micros, 99.9), at(micros, 100));
    }

    private static double at(Histogram micros, double percentile) {
        return micros.getValueAtPercentile(percentile) / 1000.0;
    }
}
