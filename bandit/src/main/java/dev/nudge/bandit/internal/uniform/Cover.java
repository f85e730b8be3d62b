package dev.nudge.bandit.internal.uniform;

import dev.nudge.bandit.Arm;
import dev.nudge.bandit.Learner;

/** The paper's ψ-cover as one cell sees it: arms that are numbered in the order in which they are first tried. */
public interface Cover {
    /** No fewer than the arms that have been tried, and more if there is another to try. */
    int size();

    /** False for an arm whose items have left the catalogue. */
    default boolean isPlayable(int number) {
        return true;
    }

    Arm arm(int number);

    /** The number of an arm that was chosen, now or before a restart. */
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
