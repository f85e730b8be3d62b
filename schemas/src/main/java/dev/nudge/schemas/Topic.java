package dev.nudge.schemas;

import dev.nudge.events.Compensation;
import dev.nudge.events.Context;
import dev.nudge.events.Outcome;
import dev.nudge.events.Recommendation;
import dev.nudge.events.Reward;
import dev.nudge.schemas.internal.avro.EventSchemas;
import java.util.List;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificRecord;

/** A topic of events, and the record that it holds. */
public record Topic<T extends SpecificRecord>(String suffix, Class<T> type) {
    public static final Topic<Context> CONTEXTS = new Topic<>("contexts", Context.class);
    public static final Topic<Reward> REWARDS = new Topic<>("rewards", Reward.class);
    public static final Topic<Recommendation> RECOMMENDATIONS = new Topic<>("recommendations", Recommendation.class);
    public static final Topic<Compensation> COMPENSATIONS = new Topic<>("compensations", Compensation.class);
    public static final Topic<Outcome> OUTCOMES = new Topic<>("outcomes", Outcome.class);
    public static final List<Topic<?>> ALL = List.of(CONTEXTS, REWARDS, RECOMMENDATIONS, COMPENSATIONS, OUTCOMES);

    public Schema schema() {
        return EventSchemas.of(type);
    }
}
