package dev.nudge.sim.problem;

import dev.nudge.bandit.Arm;
import dev.nudge.bandit.ArmSpace;
import dev.nudge.bandit.Axis;
import dev.nudge.bandit.Items;
import dev.nudge.bandit.catalogue.Catalogue;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A problem whose arms are a catalogue's items, so that the best arm is the best item. */
final class ItemProblem implements Problem {
    private final Problem problem;
    private final Catalogue catalogue;
    /** Null if the best item depends on the context or the round. */
    private final @Nullable Request onlyRequest;

    ItemProblem(Problem problem, Catalogue catalogue) {
        this.problem = problem;
        this.catalogue = catalogue;
        this.onlyRequest = problem.contextDims() > 0 || !problem.segments().isEmpty() || problem.changesOverTime()
                ? null
                : withBestItem(problem, catalogue, problem.request(0, new SplittableRandom(0)));
    }

    /** Named items have no features, so each gets a hidden place: evenly by its place in the list, in one dimension. */
    static ItemProblem over(Items items, Problem problem) {
        int count = items.names().size();
        double[][] columns = new double[problem.armDims()][count];
        for (int dim = 0; dim < columns.length; dim++) {
            // Multiples of an irrational number spread the items over any further dimension.
            double stride = dim == 0 ? 1.0 / count : Math.sqrt(dim + 1);
            Arrays.setAll(columns[dim], item -> item * stride % 1);
        }
        List<String> hidden =
                IntStream.range(0, columns.length).mapToObj(dim -> "a" + dim).toList();
        return new ItemProblem(problem, new Catalogue(hidden, items.names(), columns));
    }

    @Override
    public int contextDims() {
        return problem.contextDims();
    }

    @Override
    public int armDims() {
        return problem.armDims();
    }

    @Override
    public SortedMap<String, List<String>> segments() {
        return problem.segments();
    }

    @Override
    public int rounds() {
        return problem.rounds();
    }

    @Override
    public double noise() {
        return problem.noise();
    }

    @Override
    public boolean drifts() {
        return problem.drifts();
    }

    @Override
    public Request request(long round, RandomGenerator random) {
        return onlyRequest != null ? onlyRequest : withBestItem(problem, catalogue, problem.request(round, random));
    }

    @Override
    public double mean(Request request, double[] unitArm) {
        return problem.mean(request, unitArm);
    }

    @Override
    public double observe(double mean, double[] unitArm, double noise, RandomGenerator random) {
        return problem.observe(mean, unitArm, noise, random);
    }

    @Override
    public double[] unitArm(ArmSpace arms, Arm arm) {
        Arm placed = arms instanceof Items ? catalogue.arm(Map.of(), arm.item()) : arm;
        return Problems.toUnit(catalogue.axes(), placed.values());
    }

    @Override
    public double lowest() {
        return problem.lowest();
    }

    @Override
    public double highest() {
        return problem.highest();
    }

    private static Request withBestItem(Problem problem, Catalogue catalogue, Request request) {
        List<Axis> axes = catalogue.axes();
        double[] best = catalogue
                .best((low, high) ->
                        problem.highestWithin(request, Problems.toUnit(axes, low), Problems.toUnit(axes, high)))
                .values();
        return new Request(request.context(), Problems.toUnit(axes, best), request.segments(), request.round());
    }
}
