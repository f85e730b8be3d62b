package dev.nudge.sim.problem;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;

/**
 * The problems that are shaped like real traffic. Each has one arm dimension, and all but {@code price} and {@code
 * rival} earn 1 − |arm − best arm|. Features beyond those that a problem uses do not matter.
 */
record Traffic(Kind kind, int contextDims) implements Problem {
    private static final double[] DOSE_WEIGHTS = {0.30, -0.25, 0.20, -0.15, 0.10, -0.10, 0.05, -0.05};
    private static final int CITIES = 40;
    private static final List<String> DEVICES = List.of("phone", "tablet", "desktop");
    private static final double PRICE_SPREAD = 0.08;
    private static final long RIVAL_ARRIVES = 50_000;

    enum Kind {
        PRICE(1, 20_000, 0),
        NOISY(1, 20_000, 0.25),
        CLUTTER(12, 20_000, 0.25),
        DOSE(8, 20_000, 0.1),
        CITIES(1, 20_000, 0.25),
        STILL(1, 100_000, 0.1),
        JUMP(1, 100_000, 0.1),
        WANDER(1, 100_000, 0.1),
        TIDE(1, 100_000, 0.1),
        RIVAL(0, 100_000, 0.1);

        final int features;
        final int rounds;
        final double noise;

        Kind(int features, int rounds, double noise) {
            this.features = features;
            this.rounds = rounds;
            this.noise = noise;
        }

        String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    @Override
    public int armDims() {
        return 1;
    }

    @Override
    public SortedMap<String, List<String>> segments() {
        if (kind != Kind.CITIES) {
            return Problem.super.segments();
        }
        List<String> cities =
                IntStream.range(0, CITIES).mapToObj(i -> "city-" + i).toList();
        return new TreeMap<>(Map.of("city", cities, "device", DEVICES));
    }

    @Override
    public int rounds() {
        return kind.rounds;
    }

    @Override
    public double noise() {
        return kind.noise;
    }

    @Override
    public boolean changesOverTime() {
        return kind == Kind.JUMP || kind == Kind.WANDER || kind == Kind.TIDE || kind == Kind.RIVAL;
    }

    /** A sale is no rating, so a payment does not inflate it. */
    @Override
    public boolean drifts() {
        return kind != Kind.PRICE;
    }

    @Override
    public Request request(long round, RandomGenerator random) {
        double[] context = Problems.uniformPoint(contextDims, random);
        int[] segments = {};
        if (kind == Kind.CITIES) {
            // City k has a share of ln((k + 2) / (k + 1)) / ln 41, so most are rare.
            int city = (int) StrictMath.pow(CITIES + 1, random.nextDouble()) - 1;
            segments = new int[] {city, random.nextInt(DEVICES.size())};
        }
        double best = kind == Kind.PRICE ? bestPrice(context) : crest(context, segments, round);
        return new Request(context, new double[] {best}, segments, round);
    }

    /** Where the reward peaks. Over a catalogue, a request's best arm is only the item nearest to it. */
    private double crest(double[] context, int[] segments, long round) {
        double line = 0.2 + 0.6 * first(context);
        double crest = switch (kind) {
            case PRICE, NOISY, CLUTTER, STILL, TIDE -> line;
            case DOSE ->
                0.5
                        + IntStream.range(0, Math.min(context.length, DOSE_WEIGHTS.length))
                                .mapToDouble(i -> DOSE_WEIGHTS[i] * (context[i] - 0.5))
                                .sum();
            case CITIES -> line + 0.05 * StrictMath.sin(7 * segments[0]) + 0.05 * (segments[1] - 1);
            case JUMP -> round / 25_000 % 2 == 0 ? line : 1 - line;
            case WANDER -> 0.35 + 0.3 * first(context) + 0.3 * wave(round, 50_000);
            case RIVAL -> round < RIVAL_ARRIVES ? 0.2 : 0.8;
        };
        return Math.max(0, Math.min(1, crest));
    }

    @Override
    public double mean(Request request, double[] unitArm) {
        double arm = unitArm[0];
        double ridge = 1 - Math.abs(arm - crest(request.context(), request.segments(), request.round()));
        return switch (kind) {
            case PRICE -> arm / (1 + StrictMath.exp((arm - fairPrice(request.context())) / PRICE_SPREAD));
            case TIDE -> ridge + 0.3 * wave(request.round(), 10_000);
            case RIVAL ->
                Math.max(
                        0.7 - Math.abs(arm - 0.2), request.round() < RIVAL_ARRIVES ? 0 : 0.9 - 2 * Math.abs(arm - 0.8));
            default -> ridge;
        };
    }

    @Override
    public double highestWithin(Request request, double[] low, double[] high) {
        double nearFirstPeak = mean(request, Problems.nearest(new double[] {0.2}, low, high));
        return Math.max(nearFirstPeak, Problem.super.highestWithin(request, low, high));
    }

    @Override
    public double observe(double mean, double[] unitArm, double noise, RandomGenerator random) {
        if (kind == Kind.PRICE) {
            return random.nextDouble() * unitArm[0] < mean ? unitArm[0] : 0;
        }
        return Problem.super.observe(mean, unitArm, noise, random);
    }

    /** With room for the noise, so that a campaign's reward range seldom clips a reward. */
    @Override
    public double lowest() {
        return (kind == Kind.TIDE ? -0.3 : 0) - 3 * kind.noise;
    }

    @Override
    public double highest() {
        return (kind == Kind.TIDE ? 1.3 : 1) + 3 * kind.noise;
    }

    /** With no feature it is off the centre, which a policy might try first by luck. */
    private static double first(double[] context) {
        return context.length == 0 ? 0.8 : context[0];
    }

    private static double wave(long round, int period) {
        return StrictMath.sin(2 * Math.PI * (double) (round % period) / period);
    }

    /** The price at which half of the agents buy. */
    private static double fairPrice(double[] context) {
        return 0.3 + 0.4 * first(context);
    }

    /** It is spread · (1 + w), where w + ln w = fair price / spread − 1. Newton's method finds w. */
    private static double bestPrice(double[] context) {
        double target = fairPrice(context) / PRICE_SPREAD - 1;
        double w = target;
        for (int step = 0; step < 4; step++) {
            w -= (w + StrictMath.log(w) - target) / (1 + 1 / w);
        }
        return PRICE_SPREAD * (1 + w);
    }
}
