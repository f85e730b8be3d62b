package dev.nudge.audit;

import dev.nudge.events.Context;
import dev.nudge.events.Reward;
import dev.nudge.schemas.Topic;
import java.util.List;
import java.util.function.Predicate;
import org.apache.avro.specific.SpecificRecord;

/** All the events that share a decisionId, or a campaign and eventId. Each kind is in order of partition and offset. */
record Trail(String id, List<Seen<?>> all) {
    <T extends SpecificRecord> List<Seen<T>> of(Topic<T> topic) {
        return all.stream()
                .filter(seen -> topic.type().isInstance(seen.event()))
                .map(seen -> new Seen<>(
                        topic.type().cast(seen.event()),
                        seen.partition(),
                        seen.offset(),
                        seen.timestamp(),
                        seen.settled(),
                        seen.deadLetter()))
                .toList();
    }

    <T extends SpecificRecord> List<T> events(Topic<T> topic, Predicate<T> wanted) {
        return all.stream()
                .map(Seen::event)
                .filter(topic.type()::isInstance)
                .map(topic.type()::cast)
                .filter(wanted)
                .toList();
    }

    /** If so, it holds every record of each transaction that it holds any of, and what is absent is really missing. */
    boolean outputsSettled() {
        return all.stream()
                .allMatch(seen -> seen.settled() || seen.event() instanceof Context || seen.event() instanceof Reward);
    }
}
