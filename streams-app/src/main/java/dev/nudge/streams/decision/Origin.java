package dev.nudge.streams.decision;

import dev.nudge.events.Group;
import dev.nudge.streams.store.ByteReader;
import dev.nudge.streams.store.ByteWriter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What is remembered about how a decision came about, for the lift and for learning from its outcome later.
 *
 * @param propensity the chance with which its arm was chosen
 * @param givenSegments the context's own values where its cell has {@code *} in place of one, with "" for a missing one; else
 *     empty
 */
public record Origin(boolean inControl, @Nullable Double propensity, List<String> givenSegments) {
    /** All that format 1 can hold. */
    public static final Origin UNRECORDED = new Origin(false, null, List.of());

    Group group() {
        return inControl ? Group.CONTROL : Group.LEARNING;
    }

    void write(ByteWriter out) {
        out.flag(inControl).optionalReal(propensity).texts(givenSegments);
    }

    static Origin read(ByteReader in) {
        return in.version() == 1 ? UNRECORDED : new Origin(in.flag(), in.optionalReal(), in.texts());
    }
}
