package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.Learner;
import dev.nudge.bandit.internal.StoredFormatException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The regions of one cell: a binary tree of bounded size, which knows what it has yet to save. */
final class RegionTree {
    final Node root;

    private final List<Node> unsaved = new ArrayList<>();
    private final List<Long> removed = new ArrayList<>();
    private int regions = 1;
    /** How many forks cut the arms. The others cut a feature, and their halves share one patch. */
    private int armForks;

    RegionTree(Node root) {
        this.root = root;
    }

    int regions() {
        return regions;
    }

    long heapBytes() {
        // A node has four arrays over all dimensions, and every second node has a fork.
        return (2L * regions - 1) * (306 + 24L * root.width.length) + armForks * root.arms.heapBytes();
    }

    List<Node> leaves() {
        List<Node> leaves = new ArrayList<>(regions);
        collect(root, new double[0], leaves);
        return leaves;
    }

    List<Node> leavesAt(double[] position) {
        List<Node> leaves = new ArrayList<>();
        collect(root, position, leaves);
        return leaves;
    }

    Node leaf(double[] position, double[] arm) {
        Node node = root;
        for (Node.Fork fork = node.fork; fork != null; fork = node.fork) {
            double at = fork.dim() < position.length ? position[fork.dim()] : arm[fork.dim() - position.length];
            node = at < fork.cut() ? fork.lower() : fork.upper();
        }
        return node;
    }

    /**
     * The leaf at a position that takes, at each cut of the arms, the half that the next bit of a number names, lowest
     * bit first. Counting up then visits the arms evenly, as the van der Corput sequence does.
     */
    Node leafOnPath(double[] position, long path) {
        Node node = root;
        long bits = path;
        for (Node.Fork fork = node.fork; fork != null; fork = node.fork) {
            if (fork.dim() < position.length) {
                node = position[fork.dim()] < fork.cut() ? fork.lower() : fork.upper();
            } else {
                node = (bits & 1) == 0 ? fork.lower() : fork.upper();
                bits >>= 1;
            }
        }
        return node;
    }

    /** Scores a leaf that has changed, and marks it to be saved. */
    void update(Node leaf, ConfidenceIndex index) {
        markUnsaved(leaf);
        index.score(leaf);
        Node above = leaf.parent;
        while (above != null && renewTops(above)) {
            above = above.parent;
        }
    }

    void scoreAll(ConfidenceIndex index) {
        scoreAll(root, index);
    }

    /** Halves a leaf. A full tree then joins the two halves that have gone unchosen for longest. */
    void split(Node leaf, int dim, SplitRule splitRule, ConfidenceIndex index) {
        Node.Fork fork = splitRule.split(leaf, dim);
        markUnsaved(leaf);
        index.score(fork.upper());
        update(fork.lower(), index);
        update(fork.upper(), index);
        count(fork, 1);
        Node stalest = regions > Settings.MAX_REGIONS ? stalestPair(root) : null;
        Node.Fork pair = stalest == null ? null : stalest.fork;
        if (stalest != null && pair != null) {
            SplitRule.join(stalest, pair);
            remove(pair);
            update(stalest, index);
        }
    }

    /**
     * Joins regions as far as it can without joining {@code kept}, and applies an action to each that it passes.
     *
     * @param position only the regions there; or all of them, if it is empty
     */
    void coarsen(double[] position, Node kept, Consumer<Node> action) {
        coarsen(root, position, kept, action);
    }

    /** Whether the node is now one region that may be joined further. */
    private boolean coarsen(Node node, double[] position, Node kept, Consumer<Node> action) {
        Node.Fork fork = node.fork;
        if (fork != null) {
            if (fork.dim() < position.length) {
                coarsen(position[fork.dim()] < fork.cut() ? fork.lower() : fork.upper(), position, kept, action);
                return false;
            }
            boolean lower = coarsen(fork.lower(), position, kept, action);
            if (!coarsen(fork.upper(), position, kept, action) || !lower) {
                return false;
            }
            SplitRule.join(node, fork);
            remove(fork);
        }
        action.accept(node);
        markUnsaved(node);
        return node.key != kept.key;
    }

    private void remove(Node.Fork fork) {
        for (Node half : List.of(fork.lower(), fork.upper())) {
            if (half.unsaved) {
                unsaved.remove(half);
            }
            removed.add(half.key);
        }
        count(fork, -1);
    }

    void save(Learner.Entries entries) {
        // Deletions go first, as a key may have come back since.
        removed.forEach(key -> entries.put(key, null));
        removed.clear();
        for (Node node : unsaved) {
            entries.put(node.key, TreeFormat.write(node));
            node.unsaved = false;
        }
        unsaved.clear();
    }

    void restore(long key, byte[] value) {
        if (key < 0) {
            throw new StoredFormatException("the region under key " + key + " is damaged");
        }
        Node node = root;
        for (int bit = 62 - Long.numberOfLeadingZeros(key); bit >= 0; bit--) {
            Node.Fork fork = node.fork;
            if (fork == null) {
                // A standby that missed a deletion still has the halves of a region that has been joined since.
                removed.add(key);
                return;
            }
            node = (key >> bit & 1) == 0 ? fork.lower() : fork.upper();
        }
        TreeFormat.read(value, node);
        if (node.fork != null) {
            count(node.fork, 1);
        }
    }

    private void count(Node.Fork fork, int change) {
        regions += change;
        armForks += fork.dim() < root.features() ? 0 : change;
    }

    private void markUnsaved(Node node) {
        if (!node.unsaved) {
            node.unsaved = true;
            unsaved.add(node);
        }
    }

    private static void collect(Node node, double[] position, List<Node> leaves) {
        Node.Fork fork = node.fork;
        if (fork == null) {
            leaves.add(node);
        } else if (fork.dim() < position.length) {
            collect(position[fork.dim()] < fork.cut() ? fork.lower() : fork.upper(), position, leaves);
        } else {
            collect(fork.lower(), position, leaves);
            collect(fork.upper(), position, leaves);
        }
    }

    private static void scoreAll(Node node, ConfidenceIndex index) {
        Node.Fork fork = node.fork;
        if (fork == null) {
            index.score(node);
        } else {
            scoreAll(fork.lower(), index);
            scoreAll(fork.upper(), index);
            renewTops(node);
        }
    }

    /** Whether they changed. */
    private static boolean renewTops(Node node) {
        Node.Fork fork = node.fork;
        if (fork == null) {
            return false;
        }
        double topEstimate = Math.max(fork.lower().topEstimate, fork.upper().topEstimate);
        double topIndex = Math.max(fork.lower().topIndex, fork.upper().topIndex);
        boolean changed = topEstimate != node.topEstimate || topIndex != node.topIndex;
        node.topEstimate = topEstimate;
        node.topIndex = topIndex;
        return changed;
    }

    /** Among the nodes whose halves are both leaves, the one that was chosen longest ago. */
    private static @Nullable Node stalestPair(Node node) {
        Node.Fork fork = node.fork;
        if (fork == null) {
            return null;
        }
        Node lower = stalestPair(fork.lower());
        Node upper = stalestPair(fork.upper());
        if (lower == null || upper == null) {
            return lower != null ? lower : upper != null ? upper : node;
        }
        return lastChosen(lower) <= lastChosen(upper) ? lower : upper;
    }

    private static long lastChosen(Node node) {
        Node.Fork fork = node.fork;
        return fork == null ? node.lastChosen : Math.max(fork.lower().lastChosen, fork.upper().lastChosen);
    }
}
