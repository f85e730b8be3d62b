package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.internal.EntryWriter;
import dev.nudge.bandit.internal.StoredEntry;

/**
 * The stored form of nodes and of the calibration. Format 2 is format 1 with fields added at the end, and a fork is the
 * same in both. Each node is an entry under its own key, and the calibration starts the cell's entry under key 0.
 */
final class TreeFormat {
    static final byte VERSION = 2;

    private static final byte FORK_VERSION = 1;
    /** In the place of a fork's dimension. */
    private static final byte LEAF = -1;

    private TreeFormat() {}

    static byte[] write(Node node) {
        Node.Fork fork = node.fork;
        if (fork != null) {
            return new EntryWriter(FORK_VERSION)
                    .putByte(fork.dim())
                    .putDoubles(fork.cut())
                    .bytes();
        }
        EntryWriter out = new EntryWriter(VERSION)
                .putByte(LEAF)
                .putLong(node.decisions)
                .putLong(node.rewards)
                .putLong(node.ownDecisions)
                .putLong(node.unanswered)
                .putLong(node.lastChosen);
        node.plane.write(out);
        RiseWatch watch = node.watch;
        return out.putDoubles(watch.evidence, watch.meanBefore, watch.varianceBefore, watch.checkedFall)
                .putDoubles(watch.deficit, watch.excess)
                .putLong(watch.run)
                .putByte(watch.suspect ? 1 : 0)
                .putLong(node.foreignDecisions)
                .putLong(node.foreignRewards)
                .bytes();
    }

    /** Fills in a node that its parent's entry has made. */
    static void read(byte[] value, Node node) {
        StoredEntry entry = new StoredEntry("a region", node.key, value, VERSION);
        int cutDim = entry.nextByte();
        entry.require(node.fork == null && cutDim >= LEAF && cutDim < node.width.length);
        if (cutDim == LEAF) {
            readLeaf(entry, node);
        } else {
            double cut = entry.value();
            int armDim = cutDim - node.features();
            entry.require(armDim < 0 ? cut == node.cut(cutDim) : node.arms.spans(armDim, cut));
            entry.require(node.depth() < Node.MAX_DEPTH);
            node.split(cutDim, cut);
        }
        entry.end();
    }

    private static void readLeaf(StoredEntry entry, Node node) {
        node.decisions = entry.count();
        node.rewards = entry.count();
        node.ownDecisions = entry.count();
        node.unanswered = entry.count();
        node.lastChosen = entry.count();
        node.plane.read(entry);
        if (entry.version() > 1) {
            node.watch.evidence = entry.size();
            node.watch.meanBefore = entry.statistic();
            node.watch.varianceBefore = entry.size();
            node.watch.checkedFall = entry.size();
            node.watch.deficit = entry.statistic();
            node.watch.excess = entry.statistic();
            node.watch.run = entry.count();
            node.watch.suspect = entry.flag();
            node.foreignDecisions = entry.count();
            node.foreignRewards = entry.count();
        }
    }

    static void write(EntryWriter out, Calibration calibration) {
        out.putLong(calibration.events())
                .putLong(calibration.decisions())
                .putDoubles(calibration.answerRate(), calibration.noise(), calibration.steepness());
        for (int dim = 0; dim < calibration.sharedSlope().length; dim++) {
            out.putDoubles(calibration.sharedSlope()[dim], calibration.relevance()[dim]);
        }
        out.putLong(calibration.plays()).putDoubles(calibration.fall(), calibration.rareReward());
    }

    static Calibration readCalibration(StoredEntry in, int features) {
        long events = in.count();
        long decisions = in.count();
        double answerRate = in.number(Double.MIN_NORMAL, 1);
        double noise = in.size();
        double steepness = in.size();
        double[] sharedSlope = new double[features];
        double[] relevance = new double[features];
        for (int dim = 0; dim < features; dim++) {
            sharedSlope[dim] = in.statistic();
            relevance[dim] = in.size();
        }
        long plays = in.version() > 1 ? in.count() : decisions;
        double fall = in.version() > 1 ? in.size() : 0;
        double rareReward = in.version() > 1 ? in.size() : 0;
        return new Calibration(
                events, decisions, answerRate, noise, steepness, sharedSlope, relevance, plays, fall, rareReward);
    }
}
