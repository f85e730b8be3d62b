package dev.nudge.sim.problem;

import dev.nudge.bandit.Axis;
import dev.nudge.tables.Table;
import java.util.Arrays;
import java.util.List;
import java.util.SortedMap;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;

/**
 * A user's table as a problem: each row is a request, and an arm earns 1 − |arm − target|. The last column is the
 * target, each column of numbers is scaled by its minimum and maximum, and each column of text is a segment.
 */
public final class TableProblem implements Problem {
    private final Table table;
    /** The table's columns of numbers, with the target last. */
    private final int[] numbers;
    /** Its columns of text, in order of name. */
    private final int[] texts;

    private final List<Axis> axes;
    private final int[] order;
    private final boolean keepsOrder;

    /** @throws IllegalArgumentException if a column cannot be scaled */
    public TableProblem(Table table) {
        this(table, IntStream.range(0, table.rows()).toArray(), false);
    }

    private TableProblem(Table table, int[] order, boolean keepsOrder) {
        List<String> names = table.names();
        this.table = table;
        this.numbers = IntStream.range(0, names.size())
                .filter(i -> !table.texts().containsKey(names.get(i)))
                .toArray();
        this.texts = table.texts().keySet().stream()
                .sorted()
                .mapToInt(names::indexOf)
                .toArray();
        this.axes = Arrays.stream(numbers)
                .mapToObj(i -> axis(names.get(i), table.columns()[i]))
                .toList();
        this.order = order;
        this.keepsOrder = keepsOrder;
    }

    /** So many rows from the top, in the order of the file in every trial. */
    public TableProblem inOrder(int rows) {
        return new TableProblem(table, IntStream.range(0, rows).toArray(), true);
    }

    @Override
    public int rounds() {
        return rows();
    }

    @Override
    public SortedMap<String, List<String>> segments() {
        return new TreeMap<>(table.texts());
    }

    public int rows() {
        return order.length;
    }

    /** The regret a row of the one arm that is best over the whole table: the median target. */
    public double bestFixedRegret() {
        double[] targets = Arrays.stream(order)
                .mapToDouble(row -> unit(contextDims(), row))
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
        Arrays.setAll(context, i -> unit(i, row));
        int[] segments = new int[texts.length];
        Arrays.setAll(segments, i -> (int) table.columns()[texts[i]][row]);
        return new Request(context, new double[] {unit(context.length, row)}, segments, round);
    }

    private double unit(int axis, int row) {
        return axes.get(axis).toUnit(table.columns()[numbers[axis]][row]);
    }

    @Override
    public double mean(Request request, double[] unitArm) {
        return 1 - Math.abs(unitArm[0] - request.bestArm()[0]);
    }

    /** The rows are noisy enough. */
    @Override
    public double observe(double mean, double[] unitArm, double noise, RandomGenerator random) {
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
        if (keepsOrder) {
            return this;
        }
        // Split off, so that the order has nothing to do with the numbers that agents draw from the same seed.
        RandomGenerator random = new SplittableRandom(seed).split();
        int[] shuffled = new int[order.length];
        for (int row = 0; row < shuffled.length; row++) {
            int place = random.nextInt(row + 1);
            shuffled[row] = shuffled[place];
            shuffled[place] = row;
        }
        return new TableProblem(table, shuffled, false);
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
