package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.Pool;
import dev.nudge.bandit.internal.EntryWriter;
import dev.nudge.bandit.internal.StoredEntry;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;

/** How far one shard of a cell has read in the lessons of each other partition. */
final class LessonReader {
    final long cell;
    private final Inbox<Summary> inbox;
    private SortedMap<Integer, Long> readUpTo = Collections.emptySortedMap();

    /** Not stored, since reading the same summaries again gives nothing. */
    private long arrivalsSeen = -1;

    LessonReader(Inbox<Summary> inbox, long cell) {
        this.inbox = inbox;
        this.cell = cell;
    }

    /** The cell's lessons that have come since the last call. */
    List<Lesson> unread() {
        if (arrivalsSeen == inbox.arrivals()) {
            return List.of();
        }
        arrivalsSeen = inbox.arrivals();
        List<Lesson> unread = new ArrayList<>();
        SortedMap<Integer, Long> now = new TreeMap<>();
        inbox.summaries().forEach((sender, summary) -> {
            List<Lesson> lessons = summary.lessons();
            long fresh = Math.max(0, summary.lessonCount() - readUpTo.getOrDefault(sender, 0L));
            for (int i = (int) Math.max(0, lessons.size() - fresh); i < lessons.size(); i++) {
                if (lessons.get(i).cell() == cell) {
                    unread.add(lessons.get(i));
                }
            }
            if (!lessons.isEmpty()) {
                now.put(sender, summary.lessonCount());
            }
        });
        readUpTo = now;
        return unread;
    }

    void write(EntryWriter out) {
        out.putInt(readUpTo.size());
        readUpTo.forEach((sender, count) -> out.putInt(sender).putLong(count));
    }

    void read(StoredEntry in) {
        readUpTo = new TreeMap<>();
        for (int left = in.whole(Pool.MAX_SENDERS); left > 0; left--) {
            readUpTo.put(in.whole(Integer.MAX_VALUE), in.count());
        }
    }
}
