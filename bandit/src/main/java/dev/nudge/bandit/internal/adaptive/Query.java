package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.Allowed;
import org.jspecify.annotations.Nullable;

/** What one request asks of a cell, and how a region looks to it. */
record Query(double[] position, Allowed allowed) {
    /** Null if the region has no allowed arm. */
    @Nullable
    ArmSet arms(Node leaf) {
        return leaf.arms.within(allowed);
    }

    /** Whether a region has an allowed arm. */
    boolean reaches(Node leaf) {
        return allowed == Allowed.ALL ? !leaf.arms.isEmpty() : arms(leaf) != null;
    }

    double estimate(Node leaf) {
        return leaf.estimateAt(position) - loss(leaf);
    }

    double index(Node leaf) {
        return leaf.indexAt(position) - loss(leaf);
    }

    /** What a region loses if the bounds leave only its worse side. It gains nothing, so the tree's top scores hold. */
    double loss(Node leaf) {
        double gain = 0;
        for (int dim = 0; allowed.isBounded() && dim < leaf.arms.dims(); dim++) {
            gain += leaf.plane.slope[position.length + dim] * leaf.arms.offsetOfAllowed(dim, allowed);
        }
        return gain < 0 ? -gain : 0;
    }
}
