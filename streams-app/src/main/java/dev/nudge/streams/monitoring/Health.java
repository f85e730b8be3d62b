package dev.nudge.streams.monitoring;

import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.streams.KafkaStreams;
import org.jspecify.annotations.Nullable;

/**
 * Whether this instance is well, for the probes, the metrics and the dashboard.
 *
 * @param clock the brokers' time
 */
public record Health(
        KafkaStreams streams,
        Time clock,
        BooleanSupplier kafkaAnswers,
        BooleanSupplier waitsForRegistry,
        Supplier<Map<String, Long>> lag) {

    /** Why only a restart can help; null if there is no such reason. An outage of Kafka is none. */
    public @Nullable String notLive() {
        KafkaStreams.State state = streams.state();
        return state.hasStartedOrFinishedShuttingDown() ? "Kafka Streams is in the state " + state : null;
    }

    /** Why it should get no requests; null if it should. A rebalance is no reason, since requests go through Kafka. */
    public @Nullable String notServing() {
        String dead = notLive();
        return dead != null || kafkaAnswers.getAsBoolean() ? dead : "Kafka does not answer";
    }

    public @Nullable String notReady() {
        String reason = notServing();
        if (reason == null && waitsForRegistry.getAsBoolean()) {
            return "the pipeline is waiting for the Schema Registry";
        }
        return reason == null && rebalancing() ? "the pipeline is rebalancing or restoring its state" : reason;
    }

    public boolean rebalancing() {
        return streams.state() == KafkaStreams.State.REBALANCING || streams.state() == KafkaStreams.State.CREATED;
    }
}
