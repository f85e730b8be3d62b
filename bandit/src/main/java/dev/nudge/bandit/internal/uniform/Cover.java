package dev.nudge.bandit.internal.uniform;

import dev.nudge.bandit.Allowed;
import dev.nudge.bandit.Arm;
import dev.nudge.bandit.Items;
import dev.nudge.bandit.Learner;
import org.jspecify.annotations.Nullable;

/** The paper's ψ-cover as one cell sees it: arms that are numbered in the order in which they are first tried. */
public interface Cover {
    /** The numbers go up to this. That of an untried arm may change when it is tried. */
    int size();

    /** False for an arm whose items are gone, and for a square in which nothing is allowed. */
    boolean isPlayable(int number, Allowed allowed);

    /** The arm that stands for a playable square: its usual one if that is allowed, and otherwise another of it. */
    Arm arm(int number, Allowed allowed);

    /** The name of an arm that is one of {@link Items}. */
    default @Nullable String item(int number) {
        return null;
    }

    /** The lasting number of the square that holds an arm, which counts as tried from then on. */
    int number(Arm arm);

    /** The lowest or highest corner of an arm's square. */
    double[] corner(int number, boolean upper);

    /** About how much heap it retains for this cell alone. */
    default long heapBytes() {
        return 0;
    }

    /** Hands over what it needs to give the same numbers after a restart. */
    default void save(Learner.Entries entries) {}

    /** Takes back an entry if it is one of its own. */
    default boolean restore(long key, byte[] value) {
        return false;
    }
}
