package dev.nudge.bandit.internal.adaptive;

import java.util.Objects;
import java.util.function.DoublePredicate;
import org.jspecify.annotations.Nullable;

/** Finds the best region for a request, passing over every branch whose top score cannot win. */
final class Search {
    private final Query query;
    private final boolean byIndex;
    private final DoublePredicate affordable;
    private @Nullable Node best;
    private double highest;

    private Search(Query query, boolean byIndex, DoublePredicate affordable, double highest) {
        this.query = query;
        this.byIndex = byIndex;
        this.affordable = affordable;
        this.highest = highest;
    }

    static Node highestEstimate(Node root, Query query) {
        Search search = new Search(query, false, estimate -> true, Double.NEGATIVE_INFINITY);
        search.visit(root);
        return Objects.requireNonNullElse(search.best, root);
    }

    /**
     * Null if no index exceeds {@code least}.
     *
     * @param affordable which estimates may be chosen
     */
    static @Nullable Node highestIndex(Node root, Query query, double least, DoublePredicate affordable) {
        Search search = new Search(query, true, affordable, least);
        search.visit(root);
        return search.best;
    }

    private void visit(Node start) {
        double[] position = query.position();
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
        double lift = leaf.lift(query.position());
        double score = (byIndex ? leaf.index : leaf.estimate) + lift;
        if (score > highest && query.reaches(leaf)) {
            double loss = query.loss(leaf);
            if (score - loss > highest && (!byIndex || affordable.test(leaf.estimate + lift - loss))) {
                highest = score - loss;
                best = leaf;
            }
        }
    }

    private double top(Node node) {
        return byIndex ? node.topIndex : node.topEstimate;
    }
}
