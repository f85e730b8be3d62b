package dev.nudge.sim.load;

import dev.nudge.events.Context;
import dev.nudge.events.Recommendation;
import dev.nudge.events.Reward;
import dev.nudge.sim.problem.Request;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.UUID;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** Makes up what agents send. Everything about a round follows from the seed and its number. */
public final class Agents {

    /** One agent's request, and the dice for the rest of its round. */
    public record Visit(Context context, Request request, boolean sendsTwice, RandomGenerator random) {}

    private final World world;
    private final Load load;
    private final long seed;
    /** New for each run, or a second run with the same seed would be all repeats. */
    private final String prefix = "sim-" + UUID.randomUUID().toString().substring(0, 8) + "-";

    public Agents(World world, Load load, long seed) {
        this.world = world;
        this.load = load;
        this.seed = new SplittableRandom(seed).nextLong();
    }

    public Visit visit(long round) {
        RandomGenerator random = new SplittableRandom(seed + round).split();
        RandomGenerator skewed = load.skew() == 1 ? random : skewed(random, load.skew());
        Request request = world.problem().request(round, skewed);
        Map<String, String> segments = world.segments(request, skewed);
        Context context = new Context(
                world.campaign().name(),
                prefix + round,
                load.population().nextAgent(random),
                world.features(request, random),
                segments);
        return new Visit(context, request, random.nextDouble() < load.duplicate(), random);
    }

    /** @return null from an agent that never answers */
    public @Nullable Reward answer(Visit visit, Recommendation recommendation) {
        double mood = visit.random().nextDouble();
        boolean farms = Population.isFarmer(visit.context().getAgentId());
        if (!farms && mood < load.silent()) {
            return null;
        }
        boolean accepts = farms || (mood >= load.silent() + load.decline() && world.offerCovers(recommendation));
        Double rating = accepts ? (Double) world.rating(visit.request(), recommendation, visit.random()) : null;
        return new Reward(recommendation.getDecisionId(), accepts, rating, "sim-rating");
    }

    /** The round of one of this run's event ids; -1 for any other. */
    public long round(String eventId) {
        return eventId.startsWith(prefix) ? Long.parseLong(eventId, prefix.length(), eventId.length(), 10) : -1;
    }

    private static RandomGenerator skewed(RandomGenerator random, double power) {
        return new RandomGenerator() {
            @Override
            public long nextLong() {
                return random.nextLong();
            }

            @Override
            public double nextDouble() {
                return Math.pow(random.nextDouble(), power);
            }
        };
    }
}
