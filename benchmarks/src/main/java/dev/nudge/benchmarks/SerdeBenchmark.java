package dev.nudge.benchmarks;

import static java.util.Objects.requireNonNull;

import dev.nudge.events.Context;
import dev.nudge.events.Recommendation;
import dev.nudge.events.Reward;
import dev.nudge.sandbox.Registry;
import dev.nudge.schemas.EventDeserializer;
import dev.nudge.schemas.EventSerializer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** Writing and reading one event, once its schema is cached. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(1)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
@SuppressWarnings("NullAway.Init")
public class SerdeBenchmark {
    private static final String DECISION_ID = "AQGYx3kA0AADq1v7c2Jt0m9XbQ4e";

    @Param({"contexts", "rewards", "recommendations"})
    public String topic;

    private final EventSerializer<SpecificRecord> serializer = new EventSerializer<>();
    private EventDeserializer<? extends SpecificRecord> deserializer;
    private SpecificRecord event;
    private byte[] bytes;

    /** The registry is gone before the timing starts, so a look-up for each record would fail the run. */
    @Setup
    public void cacheTheSchema() throws IOException {
        event = example();
        deserializer = new EventDeserializer<>(event.getClass());
        Path folder = Files.createTempDirectory("nudge-serdes");
        try (Registry registry = new Registry(folder.resolve("schemas.json"), 0)) {
            Map<String, String> settings = Map.of("schema.registry.url", registry.url());
            serializer.configure(settings, false);
            deserializer.configure(settings, false);
            bytes = requireNonNull(write());
            requireNonNull(read());
        } finally {
            Utils.delete(folder.toFile());
        }
    }

    @Benchmark
    public byte @Nullable [] write() {
        return serializer.serialize(topic, event);
    }

    @Benchmark
    public @Nullable SpecificRecord read() {
        return deserializer.deserialize(topic, bytes);
    }

    private SpecificRecord example() {
        Instant now = Instant.now();
        return switch (topic) {
            case "contexts" ->
                new Context(
                        "delivery", "order-1234567", "customer-7", Map.of("distance_km", 4.0), Map.of("city", "Oslo"));
            case "rewards" -> new Reward(DECISION_ID, true, 4.5, null);
            default ->
                Recommendation.newBuilder()
                        .setCampaign("delivery")
                        .setCell("Oslo/0")
                        .setDecisionId(DECISION_ID)
                        .setEventId("order-1234567")
                        .setAgentId("customer-7")
                        .setCurrency("EUR")
                        .setTimestamp(now)
                        .setArm(Map.of("hour", 14.25))
                        .setGreedyArm(Map.of("hour", 12.0))
                        .setEstimate(4.0)
                        .setGap(0.2)
                        .setOfferMicros(400_000)
                        .setExpiresAt(now.plusSeconds(600))
                        .setRepeat(false)
                        .setAnswered(false)
                        .build();
        };
    }
}
