package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.internal.StoredEntry;
import java.nio.ByteBuffer;

/** The stored entries of the adaptive policy: the calibration under key 0, and each node under its own key. */
final class TreeFormat {
    static final long CALIBRATION_KEY = 0;

    private static final byte VERSION = 1;
    /** In the place of a fork's dimension. */
    private static final byte LEAF = -1;

    private TreeFormat() {}

    static byte[] write(Node node) {
        Node.Fork fork = node.fork;
        if (fork != null) {
            return ByteBuffer.allocate(2 + Double.BYTES)
                    .put(VERSION)
                    .put((byte) fork.dim())
                    .putDouble(fork.cut())
                    .array();
        }
        LinearEstimate plane = node.plane;
        ByteBuffer entry = ByteBuffer.allocate(2 + (9 + 3 * plane.slope.length) * Long.BYTES)
                .put(VERSION)
                .put(LEAF)
                .putLong(node.decisions)
                .putLong(node.rewards)
                .putLong(node.ownDecisions)
                .putLong(node.unanswered)
                .putLong(node.lastChosen)
                .putLong(plane.rewards)
                .putDouble(plane.mean)
                .putDouble(plane.weight)
                .putDouble(plane.variance);
        for (int dim = 0; dim < plane.slope.length; dim++) {
            entry.putDouble(plane.centroid[dim]).putDouble(plane.slope[dim]).putDouble(plane.doubt[dim]);
        }
        return entry.array();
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
        LinearEstimate plane = node.plane;
        node.decisions = entry.count();
        node.rewards = entry.count();
        node.ownDecisions = entry.count();
        node.unanswered = entry.count();
        node.lastChosen = entry.count();
        plane.rewards = entry.count();
        plane.mean = entry.statistic();
        plane.weight = entry.size();
        plane.variance = entry.size();
        for (int dim = 0; dim < plane.slope.length; dim++) {
            plane.centroid[dim] = entry.statistic();
            plane.slope[dim] = entry.statistic();
            plane.doubt[dim] = entry.size();
        }
    }

    static byte[] write(Calibration calibration) {
        ByteBuffer entry = ByteBuffer.allocate(1 + (5 + 2 * calibration.trend().length) * Long.BYTES)
                .put(VERSION)
                .putLong(calibration.events())
                .putLong(calibration.decisions())
                .putDouble(calibration.answerRate())
                .putDouble(calibration.noise())
                .putDouble(calibration.steepness());
        for (int dim = 0; dim < calibration.trend().length; dim++) {
            entry.putDouble(calibration.trend()[dim]).putDouble(calibration.relevance()[dim]);
        }
        return entry.array();
    }

    static Calibration readCalibration(byte[] value, int features) {
        StoredEntry entry = new StoredEntry("a cell's calibration", CALIBRATION_KEY, value, VERSION);
        Calibration calibration = new Calibration(
                entry.count(),
                entry.count(),
                entry.number(Double.MIN_NORMAL, 1),
                entry.size(),
                entry.size(),
                new double[features],
                new double[features]);
        for (int dim = 0; dim < features; dim++) {
            calibration.trend()[dim] = entry.statistic();
            calibration.relevance()[dim] = entry.size();
        }
        entry.end();
        return calibration;
    }
}
