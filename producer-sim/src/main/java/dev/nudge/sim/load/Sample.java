package dev.nudge.sim.load;

/**
 * The state of a run at one moment. Counts and sums are since its start, and latencies since the sample before.
 *
 * @param regret with {@code compensation}, in the problem's units, of the learning group
 * @param ratings with {@code ratingSum}, the rewards that carried a rating, in the campaign's units
 */
public record Sample(
        double seconds,
        long rounds,
        long recommendations,
        long rewards,
        long ratings,
        double ratingSum,
        double regret,
        double compensation,
        long paidMicros,
        Latency latency) {
    public static final Sample START = new Sample(0, 0, 0, 0, 0, 0, 0, 0, 0, new Latency(0, 0, 0, 0, 0));
}
