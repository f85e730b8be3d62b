package dev.nudge.bandit;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.DoublePredicate;
import org.jspecify.annotations.Nullable;

/** A binary tree over contexts and arms, whose leaves halve as they gather rewards. */
final class AdaptiveLearner implements Learner {
    static final int MAX_REGIONS = 2048;
    private static final byte VERSION = 1;

    private final int features;
    private final List<Axis> axes;
    private final double bonus;
    private final Node root;
    private final Set<Node> changed = new LinkedHashSet<>();
    private int size = 1;

    private static final class Node {
        final long key;
        final double[] low;
        final double[] high;
        final int dim;
        Node @Nullable [] halves;
        long decisions;
        long rewards;
        double weight;
        double mean;

        Node(long key, double[] low, double[] high, double mean) {
            this.key = key;
            this.low = low;
            this.high = high;
            this.mean = mean;
            this.dim = low.length - 1 - (63 - Long.numberOfLeadingZeros(key)) % low.length;
        }

        double middle(int i) {
            return (low[i] + high[i]) / 2;
        }
    }

    AdaptiveLearner(int features, List<Axis> axes, double midReward, double bonus) {
        this.features = features;
        this.axes = axes;
        this.bonus = bonus;
        double[] high = new double[features + axes.size()];
        Arrays.fill(high, 1);
        root = new Node(1, new double[high.length], high, midReward);
    }

    @Override
    public Choice decide(double[] position, DoublePredicate affordable) {
        List<Node> leaves = leaves(root, position, new ArrayList<>());
        Node greedy = best(leaves, 0, gap -> true, 0);
        Node wanted = best(leaves, bonus, gap -> true, 0);
        Node chosen = best(leaves, bonus, affordable, greedy.mean);
        chosen.decisions++;
        chosen.weight++;
        changed.add(chosen);
        return new Choice(arm(chosen), arm(greedy), chosen.mean, greedy.mean - chosen.mean, greedy.mean - wanted.mean);
    }

    private static Node best(List<Node> leaves, double bonus, DoublePredicate affordable, double greedy) {
        Node best = leaves.get(0);
        double highest = Double.NEGATIVE_INFINITY;
        for (Node leaf : leaves) {
            double width = leaf.high[leaf.dim] - leaf.low[leaf.dim];
            double index = leaf.mean + bonus * (width + 0.2 / Math.sqrt(leaf.weight + 0.25));
            if (index > highest && affordable.test(greedy - leaf.mean)) {
                highest = index;
                best = leaf;
            }
        }
        return best;
    }

    private List<Node> leaves(Node node, double @Nullable [] position, List<Node> found) {
        if (node.halves == null) {
            found.add(node);
        } else if (position != null && node.dim < features) {
            leaves(node.halves[position[node.dim] < node.middle(node.dim) ? 0 : 1], position, found);
        } else {
            leaves(node.halves[0], position, found);
            leaves(node.halves[1], position, found);
        }
        return found;
    }

    private Arm arm(Node node) {
        double[] values = new double[axes.size()];
        Arrays.setAll(values, i -> axes.get(i).fromUnit(node.middle(features + i)));
        return new Arm(values, null);
    }

    @Override
    public void learn(double[] position, Arm arm, double reward, double paid) {
        Node node = root;
        while (node.halves != null) {
            int i = node.dim - features;
            double at = i < 0 ? position[node.dim] : axes.get(i).toUnit(arm.values()[i]);
            node = node.halves[at < node.middle(node.dim) ? 0 : 1];
        }
        node.mean += (reward - node.mean) / (double) ++node.rewards;
        changed.add(node);
        double width = node.high[node.dim] - node.low[node.dim];
        if (node.rewards >= Math.max(4, 0.02 / (width * width)) && size < MAX_REGIONS && node.key < 1L << 60) {
            changed.addAll(List.of(split(node)));
        }
    }

    private Node[] split(Node node) {
        double[] lowerTop = node.high.clone();
        double[] upperBottom = node.low.clone();
        lowerTop[node.dim] = node.middle(node.dim);
        upperBottom[node.dim] = node.middle(node.dim);
        size += 2;
        node.halves = new Node[] {
            new Node(2 * node.key, node.low, lowerTop, node.mean),
            new Node(2 * node.key + 1, upperBottom, node.high, node.mean)
        };
        return node.halves;
    }

    @Override
    public Choice greedy(double[] position) {
        Node greedy = best(leaves(root, position, new ArrayList<>()), 0, gap -> true, 0);
        return new Choice(arm(greedy), arm(greedy), greedy.mean, 0, 0);
    }

    @Override
    public List<Region> regions() {
        return leaves(root, null, new ArrayList<>()).stream()
                .map(leaf -> new Region(
                        Arrays.copyOf(leaf.low, features),
                        Arrays.copyOf(leaf.high, features),
                        real(leaf.low),
                        real(leaf.high),
                        leaf.decisions,
                        leaf.rewards,
                        leaf.mean))
                .toList();
    }

    private double[] real(double[] corner) {
        double[] values = new double[axes.size()];
        Arrays.setAll(values, i -> axes.get(i).fromUnit(corner[features + i]));
        return values;
    }

    @Override
    public int size() {
        return size;
    }

    @Override
    public void save(Entries entries) {
        for (Node node : changed) {
            ByteBuffer entry = ByteBuffer.allocate(33).put(VERSION);
            entry.putLong(node.decisions)
                    .putLong(node.rewards)
                    .putDouble(node.weight)
                    .putDouble(node.mean);
            entries.put(node.key, entry.array());
        }
        changed.clear();
    }

    @Override
    public void restore(long key, byte[] value) {
        if (key < 1 || value.length != 33 || value[0] != VERSION) {
            throw new StoredFormatException("the region under key " + key + " is damaged");
        }
        Node node = root;
        for (int bit = 62 - Long.numberOfLeadingZeros(key); bit >= 0; bit--) {
            node = (node.halves == null ? split(node) : node.halves)[(int) (key >> bit & 1)];
        }
        ByteBuffer entry = ByteBuffer.wrap(value, 1, 32);
        node.decisions = entry.getLong();
        node.rewards = entry.getLong();
        node.weight = entry.getDouble();
        node.mean = entry.getDouble();
    }
}
