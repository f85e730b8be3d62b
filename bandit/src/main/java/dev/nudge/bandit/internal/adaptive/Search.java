package dev.nudge.bandit.internal.adaptive;

import java.util.Objects;
import java.util.function.DoublePredicate;
import org.jspecify.annotations.Nullable;

/** Finds the best region at a position, passing over every branch whose top score cannot win. */
final class Search {
    private final double[] position;
    private final boolean byIndex;
    private final DoublePredicate allowed;
    private @Nullable Node best;
    private double highest;

    private Search(double[] position, boolean byIndex, DoublePredicate allowed, double highest) {
        this.position = position;
        this.byIndex = byIndex;
        this.allowed = allowed;
        this.highest = highest;
    }

    static Node highestEstimate(Node root, double[] position) {
        Search search = new Search(position, false, estimate -> true, Double.NEGATIVE_INFINITY);
        search.visit(root);
        return Objects.requireNonNullElse(search.best, root);
    }

    /**
     * Null if no index exceeds {@code least}.
     *
     * @param allowed which estimates may be chosen
     */
    static @Nullable Node highestIndex(Node root, double[] position, double least, DoublePredicate allowed) {
        Search search = new Search(position, true, allowed, least);
        search.visit(root);
        return search.best;
    }

    private void visit(Node start) {
        Node node = start;
        while (top(node) > highest) {
            Node.Fork fork = node.fork;
            if (fork == null) {
                consider(node);
                return;
            }
            if (fork.dim() < position.length) {
                node = position[fork.dim()] < fork.cut() ? fork.lower() : fork.upper();
            } else {
                boolean lowerFirst = top(fork.lower()) >= top(fork.upper());
                visit(lowerFirst ? fork.lower() : fork.upper());
                node = lowerFirst ? fork.upper() : fork.lower();
            }
        }
    }

    private void consider(Node leaf) {
        double lift = leaf.lift(position);
        double score = (byIndex ? leaf.index : leaf.estimate) + lift;
        if (score > highest && (!byIndex || allowed.test(leaf.estimate + lift))) {
            highest = score;
            best = leaf;
        }
    }

    private double top(Node node) {
        return byIndex ? node.topIndex : node.topEstimate;
    }
}
