package dev.nudge.bandit;

import java.util.List;

/** The options of a campaign: a {@link Box} or a catalogue. The policies know no other kind. */
public interface ArmSpace {
    int MAX_DIMENSIONS = 8;

    /** The name and range of each of an arm's values. */
    List<Axis> axes();

    /** What stored statistics depend on, in words. It must read the same in every release. */
    String layout();
}
