package dev.nudge.sim.problem;

import dev.nudge.bandit.Arm;
import dev.nudge.bandit.ArmSpace;
import java.util.Collections;
import java.util.List;
import java.util.SortedMap;
import java.util.random.RandomGenerator;

/** A world in which the mean reward of every context and arm is known. It is immutable, and works in the unit cube. */
public interface Problem {
    int contextDims();

    int armDims();

    /** The values of each segment, in order of name. */
    default SortedMap<String, List<String>> segments() {
        return Collections.emptySortedMap();
    }

    /** How long a run is, unless the user says otherwise. */
    default int rounds() {
        return 20_000;
    }

    /** The standard deviation of a reward, unless the user says otherwise. */
    default double noise() {
        return Behaviour.DEFAULT.noise();
    }

    default boolean changesOverTime() {
        return false;
    }

    /** Whether a payment inflates the reported reward. */
    default boolean drifts() {
        return true;
    }

    /** The request of a round, counted from 0. */
    Request request(long round, RandomGenerator random);

    double mean(Request request, double[] unitArm);

    /** A reward as the agent experiences it, before any drift. */
    default double observe(double mean, double[] unitArm, double noise, RandomGenerator random) {
        return mean + noise * random.nextGaussian();
    }

    /** No mean is below this. */
    double lowest();

    /** No mean is above this. */
    double highest();

    /** How much mean reward an arm loses against the best one. */
    default double regret(Request request, double[] unitArm) {
        return mean(request, request.bestArm()) - mean(request, unitArm);
    }

    /** The highest mean in a box of arms. Unless there is a second peak, it is at the point nearest the best arm. */
    default double highestWithin(Request request, double[] low, double[] high) {
        return mean(request, Problems.nearest(request.bestArm(), low, high));
    }

    /** Where an arm of the space that it was laid over lies in its unit cube. */
    default double[] unitArm(ArmSpace arms, Arm arm) {
        return Problems.toUnit(arms.axes(), arm.values());
    }

    /** The same problem with its requests in another order, if it has a fixed list of them. */
    default Problem shuffled(long seed) {
        return this;
    }
}
