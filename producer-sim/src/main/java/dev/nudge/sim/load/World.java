package dev.nudge.sim.load;

import dev.nudge.bandit.Arm;
import dev.nudge.bandit.Axis;
import dev.nudge.bandit.ContextSpace;
import dev.nudge.bandit.Items;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.events.Recommendation;
import dev.nudge.sim.problem.Behaviour;
import dev.nudge.sim.problem.Problem;
import dev.nudge.sim.problem.Problems;
import dev.nudge.sim.problem.Request;
import dev.nudge.sim.problem.Scenario;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.random.RandomGenerator;

/**
 * A problem, laid over a campaign's own units.
 *
 * @param offset with {@code scale}, turns a reward of the problem into one of the campaign
 */
public record World(Campaign campaign, Problem problem, Behaviour behaviour, double offset, double scale) {
    /** The share of requests that lack an optional feature. */
    private static final double LEFT_OUT = 0.1;

    /** What is sent for a segment's {@code *}. */
    private static final String UNLISTED = "unlisted";

    /** For a scenario's own campaign, whose rewards are in the problem's units already. */
    public static World of(Scenario scenario) {
        return new World(scenario.campaign(), scenario.problem(), scenario.behaviour(), 0, 1);
    }

    /** For any campaign: the problem's lowest and highest means become the ends of its reward range. */
    public static World over(Campaign campaign, String problemName, Behaviour behaviour) {
        Problem problem = Problems.over(
                campaign.arms(), problemName, campaign.featureNames().size(), 1);
        double scale = (campaign.reward().max() - campaign.reward().min()) / (problem.highest() - problem.lowest());
        return new World(campaign, problem, behaviour, campaign.reward().min() - scale * problem.lowest(), scale);
    }

    /** The same world with the noise that its problem has by default. */
    public World withOwnNoise() {
        return new World(campaign, problem, behaviour.withNoise(problem.noise()), offset, scale);
    }

    /** The same world around a campaign with the same spaces. */
    public World with(Campaign other) {
        return new World(other, problem, behaviour, offset, scale);
    }

    /** An optional feature is left out now and then, though it still decides the best arm. */
    Map<String, Double> features(Request request, RandomGenerator random) {
        Map<String, Double> features = inRealUnits(campaign.contexts().features(), request.context());
        for (Axis feature : campaign.contexts().features()) {
            if (feature.optional() && random.nextDouble() < LEFT_OUT) {
                features.remove(feature.name());
            }
        }
        return features;
    }

    /**
     * A value for each of the campaign's segments. One takes the request's value from the problem's segment of the same
     * name, or else from the next that no name has claimed, by its place in the list. The others are drawn evenly.
     */
    Map<String, String> segments(Request request, RandomGenerator random) {
        Map<String, List<String>> own = campaign.contexts().segments();
        List<String> names = request.segments().length == 0
                ? List.of()
                : List.copyOf(problem.segments().keySet());
        Iterator<String> unclaimed =
                names.stream().filter(name -> !own.containsKey(name)).iterator();
        Map<String, String> segments = new LinkedHashMap<>();
        own.forEach((name, values) -> {
            int source = names.indexOf(names.contains(name) || !unclaimed.hasNext() ? name : unclaimed.next());
            int number = source < 0 ? (int) (random.nextDouble() * values.size()) : request.segments()[source];
            String value = values.get(number % values.size());
            segments.put(name, value.equals(ContextSpace.ANY_VALUE) ? UNLISTED : value);
        });
        return segments;
    }

    public Map<String, Double> bestArm(Request request) {
        return inRealUnits(campaign.arms().axes(), request.bestArm());
    }

    double[] unitArm(Recommendation recommendation) {
        List<Axis> axes = campaign.arms().axes();
        double[] arm = new double[axes.size()];
        for (int i = 0; i < arm.length; i++) {
            Double value = recommendation.getArm().get(axes.get(i).name());
            if (value == null) {
                throw new LoadException("the service recommends arms without "
                        + axes.get(i).name() + "; give simulate the configuration that the service runs");
            }
            arm[i] = value;
        }
        if (campaign.arms() instanceof Items items
                && (recommendation.getItem() == null || !items.names().contains(recommendation.getItem()))) {
            throw new LoadException(
                    "the service recommends an item that is not listed; give simulate the configuration that the service runs");
        }
        return problem.unitArm(campaign.arms(), new Arm(arm, recommendation.getItem()));
    }

    /** A myopic agent takes the arm when the offer makes up for the gap, which is priced to a millionth. */
    boolean offerCovers(Recommendation recommendation) {
        return campaign.pricing().rewardUnits(recommendation.getOfferMicros() + 1) >= recommendation.getGap();
    }

    /** What an agent reports, in the campaign's units: noisy, and inflated by the payment. */
    double rating(Request request, Recommendation recommendation, RandomGenerator random) {
        double paid = campaign.pricing().rewardUnits(recommendation.getOfferMicros()) / scale;
        double[] arm = unitArm(recommendation);
        double report = behaviour.report(problem, problem.mean(request, arm), arm, paid, random);
        return campaign.reward().clip(offset + scale * report);
    }

    private static Map<String, Double> inRealUnits(List<Axis> axes, double[] point) {
        Map<String, Double> values = new LinkedHashMap<>();
        for (int i = 0; i < point.length; i++) {
            values.put(axes.get(i).name(), axes.get(i).fromUnit(point[i]));
        }
        return values;
    }
}
