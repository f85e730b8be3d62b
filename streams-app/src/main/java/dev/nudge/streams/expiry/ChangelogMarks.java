package dev.nudge.streams.expiry;

import dev.nudge.streams.decision.DecisionStore;
import dev.nudge.streams.messaging.HopMessage;
import dev.nudge.streams.messaging.Outputs;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Finds how far one partition's changelogs may be purged. A mark pairs their ends with the latest expiry of any decision so far.
 * Once the sweep has passed that time, nothing before those ends is needed.
 */
public final class ChangelogMarks {
    /** About this many marks are held, however long the window is. */
    private static final int MARKS_A_WINDOW = 16;

    private record Mark(HopMessage.Swept ends, long latestExpiry) {}

    private final int partition;
    private final ChangelogPurger purger;
    private final DecisionStore decisions;
    private final Outputs outputs;
    private final Deque<Mark> marks = new ArrayDeque<>();

    public ChangelogMarks(int partition, ChangelogPurger purger, DecisionStore decisions, Outputs outputs) {
        this.partition = partition;
        this.purger = purger;
        this.decisions = decisions;
        this.outputs = outputs;
    }

    public void tick() {
        long swept = decisions.sweptUpTo();
        while (!marks.isEmpty() && marks.getFirst().latestExpiry() < swept) {
            outputs.hop(partition, marks.removeFirst().ends());
        }
        HopMessage.Swept ends = purger.ends(partition);
        long latest = decisions.latestExpiry();
        // With a decision still to delete, a record follows the mark. So a store that is up to date never lies before
        // the purge.
        if (ends != null
                && swept > 0
                && latest > swept
                && (marks.isEmpty()
                        || (!ends.equals(marks.getLast().ends())
                                && latest - marks.getLast().latestExpiry() >= (latest - swept) / MARKS_A_WINDOW))) {
            marks.addLast(new Mark(ends, latest));
        }
    }
}
