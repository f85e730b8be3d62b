package dev.nudge.streams.learning;

import dev.nudge.bandit.Arm;
import dev.nudge.streams.store.ByteReader;
import dev.nudge.streams.store.ByteWriter;
import java.util.List;

/**
 * The rewards that an adaptive cell was taught during an upgrade. Its learner cannot be saved then, because the first
 * release may get the partition back and cannot read its format. That release never looks here, so whatever either has
 * taught adds up when the journal is replayed.
 */
public final class UpgradeJournal {
    private static final int VERSION = 2;
    /** Keeps an entry well inside the size of one changelog record. */
    static final int MAX_LESSONS = 500;

    private UpgradeJournal() {}

    public static byte[] encode(List<Lesson> lessons) {
        ByteWriter out = new ByteWriter();
        lessons.forEach(lesson -> out.tag(VERSION)
                .reals(lesson.position())
                .reals(lesson.arm().values())
                .optionalText(lesson.arm().item())
                .real(lesson.reward()));
        return out.bytes();
    }

    /** There are no control groups and no history during an upgrade, so every arm was the learner's own. */
    public static List<Lesson> decode(byte[] bytes) {
        return ByteReader.readAll(
                "the journal of an upgrade",
                VERSION,
                bytes,
                in -> new Lesson(in.reals(), new Arm(in.reals(), in.optionalText()), in.real(), true));
    }
}
