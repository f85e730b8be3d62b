package dev.nudge.sim.problem;

import dev.nudge.bandit.Axis;
import dev.nudge.tables.Table;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;

/**
 * A user's table as a problem: each row is a request, and an arm earns 1 − |arm − target|. The last column is the
 * target, and each column is scaled by its minimum and maximum.
 */
public final class TableProblem implements Problem {
    private final Table table;
    private final List<Axis> axes;
    private final int[] order;

    /** @throws IllegalArgumentException if a column cannot be scaled */
    public TableProblem(Table table) {
        this(
                table,
                IntStream.range(0, table.names().size())
                        .mapToObj(i -> axis(table.names().get(i), table.columns()[i]))
                        .toList(),
                IntStream.range(0, table.rows()).toArray());
    }

    private TableProblem(Table table, List<Axis> axes, int[] order) {
        this.table = table;
        this.axes = axes;
        this.order = order;
    }

    public int rows() {
        return order.length;
    }

    /** The regret a row of the one arm that is best over the whole table: the median target. */
    public double bestFixedRegret() {
        double[] targets = Arrays.stream(table.columns()[contextDims()])
                .map(target()::toUnit)
                .sorted()
                .toArray();
        double median = targets[targets.length / 2];
        return Arrays.stream(targets).map(y -> Math.abs(y - median)).sum() / targets.length;
    }

    List<Axis> features() {
        return axes.subList(0, contextDims());
    }

    Axis target() {
        return axes.get(contextDims());
    }

    @Override
    public int contextDims() {
        return axes.size() - 1;
    }

    @Override
    public int armDims() {
        return 1;
    }

    /** After the last row it starts again. */
    @Override
    public Request request(long round, RandomGenerator random) {
        int row = order[(int) (round % order.length)];
        double[] context = new double[contextDims()];
        Arrays.setAll(context, i -> axes.get(i).toUnit(table.columns()[i][row]));
        return new Request(context, new double[] {target().toUnit(table.columns()[context.length][row])});
    }

    @Override
    public double mean(Request request, double[] unitArm) {
        return 1 - Math.abs(unitArm[0] - request.bestArm()[0]);
    }

    /** The rows are noisy enough. */
    @Override
    public double observe(double mean, double noise, RandomGenerator random) {
        return mean;
    }

    @Override
    public double lowest() {
        return 0;
    }

    @Override
    public double highest() {
        return 1;
    }

    @Override
    public Problem shuffled(long seed) {
        // Split off, so that the order has nothing to do with the numbers that agents draw from the same seed.
        RandomGenerator random = new SplittableRandom(seed).split();
        int[] shuffled = new int[order.length];
        for (int row = 0; row < shuffled.length; row++) {
            int place = random.nextInt(row + 1);
            shuffled[row] = shuffled[place];
            shuffled[place] = row;
        }
        return new TableProblem(table, axes, shuffled);
    }

    private static Axis axis(String name, double[] values) {
        double min = Arrays.stream(values).min().orElseThrow();
        double max = Arrays.stream(values).max().orElseThrow();
        if (min == max) {
            throw new IllegalArgumentException(
                    "column '" + name + "' is " + min + " in every row, so there is nothing to learn from it");
        }
        return new Axis(name, min, max);
    }
}
