package dev.nudge.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.nudge.cli.config.ConfigFile;
import dev.nudge.cli.process.Lifetime;
import dev.nudge.cluster.Cluster;
import dev.nudge.cluster.Deployment;
import dev.nudge.events.Compensation;
import dev.nudge.events.CompensationStatus;
import dev.nudge.events.Context;
import dev.nudge.events.Outcome;
import dev.nudge.events.Recommendation;
import dev.nudge.events.Reward;
import dev.nudge.schemas.EventSerdes;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.Service;
import dev.nudge.streams.config.RefusedSettingException;
import dev.nudge.streams.config.ServiceConfig;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Predicate;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;

/** A deployment with a name of its own, and a client of its topics. */
final class Shop implements AutoCloseable {
    /** Five arms and four cells. With a prior of zero, every untried arm is paid for once one reward is in. */
    static final String PAYING = """
            c:
              features: {x: {min: 0, max: 1}}
              arms: {a: {min: 0, max: 1}}
              policy: {type: uniform, psi: 0.25, prior: 0}
            """;

    final String name = "t" + UUID.randomUUID().toString().substring(0, 8);
    final Path folder;
    final Path file;

    private final Map<String, String> kafka;
    private final Lifetime lifetime = new Lifetime();
    private EventSerdes events;
    private Producer<byte[], byte[]> producer;

    Shop(Path folder, String campaigns) {
        this(folder, TestCluster.settings(), "", campaigns);
    }

    Shop(Path folder, Map<String, String> kafka, String settings, String campaigns) {
        this.folder = folder;
        this.file = folder.resolve(name + ".yaml");
        this.kafka = kafka;
        configure(settings, campaigns);
    }

    void configure(String settings, String campaigns) {
        String topics = settings.contains("topics:") ? "" : "topics: {partitions: 3}\n";
        try {
            Files.writeString(
                    file,
                    "name: " + name + "\nkafka: " + Ran.JSON.writeValueAsString(kafka) + "\n" + topics + settings
                            + "\ncampaigns:\n" + campaigns.indent(2));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    Deployment deployment() {
        return ConfigFile.read(file).deployment();
    }

    /** An instance in this JVM, with no local state. */
    Service start() {
        return startOn(folder.resolve("state-" + UUID.randomUUID()));
    }

    Service startOn(Path state) {
        ServiceConfig config = ConfigFile.read(file).withHttpPort(0).withKafka(Map.of("state.dir", state.toString()));
        Service service = lifetime.open(() -> new Service(config));
        service.awaitReady();
        return service;
    }

    /** An instance in a process of its own. */
    Child spawn(int port) {
        return own(Child.nudge(folder, "run", "--config", file, "--http-port", port, "--state-dir", stateOf(port)));
    }

    Path stateOf(int port) {
        return folder.resolve("state-" + port);
    }

    <T extends AutoCloseable> T own(T resource) {
        return lifetime.open(() -> resource);
    }

    Ran nudge(String command, Object... args) {
        return Ran.nudge(Stream.concat(Stream.of(command, "--config", file), Stream.of(args))
                .toArray());
    }

    void assertRefused(String settings, String campaigns, String... words) {
        configure(settings, campaigns);
        assertThatThrownBy(this::start)
                .isInstanceOf(RefusedSettingException.class)
                .hasMessageContainingAll(words);
    }

    JsonNode cleanAudit() {
        JsonNode audit = nudge("audit", "--json").succeeded().json();
        assertThat(audit.get("breaches")).isEmpty();
        return audit;
    }

    EventSerdes events() {
        if (events == null) {
            events = deployment().serdes();
        }
        return events;
    }

    RecordMetadata send(ProducerRecord<byte[], byte[]> record) {
        if (producer == null) {
            producer = own(deployment().producer(Map.of()));
        }
        return Cluster.await(producer.send(record));
    }

    <T extends SpecificRecord> void send(Topic<T> topic, T event) {
        send(events().record(topic, event));
    }

    Recommendation decide(double x) {
        String eventId = UUID.randomUUID().toString();
        send(Topic.CONTEXTS, new Context("c", eventId, "agent", Map.of("x", x), Map.of()));
        return awaitEvent(
                Topic.RECOMMENDATIONS,
                recommendation -> recommendation.getEventId().equals(eventId));
    }

    void rate(Recommendation decision, double reward) {
        send(Topic.REWARDS, new Reward(decision.getDecisionId(), true, reward, null));
    }

    /** Teaches a cell of {@link #PAYING} its first reward, so that its next three decisions carry an offer. */
    void teach(double x) {
        Recommendation first = decide(x);
        rate(first, 1);
        outcome(first);
    }

    Outcome outcome(Recommendation decision) {
        return awaitEvent(Topic.OUTCOMES, outcome -> outcome.getDecisionId().equals(decision.getDecisionId()));
    }

    Compensation settlement(Recommendation decision) {
        return awaitEvent(
                Topic.COMPENSATIONS,
                event -> event.getDecisionId().equals(decision.getDecisionId())
                        && event.getStatus() != CompensationStatus.OFFERED);
    }

    <T extends SpecificRecord> T awaitEvent(Topic<T> topic, Predicate<T> wanted) {
        try (Consumer<byte[], byte[]> consumer = deployment().consumer()) {
            consumer.assign(Cluster.partitions(consumer, name + "." + topic.suffix()));
            return await().atMost(Child.PATIENCE)
                    .pollInterval(Duration.ofMillis(1))
                    .until(
                            () -> StreamSupport.stream(
                                            consumer.poll(Duration.ofMillis(100))
                                                    .spliterator(),
                                            false)
                                    .map(record -> events().read(topic, record.headers(), record.value()))
                                    .filter(wanted)
                                    .findFirst(),
                            Optional::isPresent)
                    .orElseThrow();
        }
    }

    /** How many of the events that are committed by now meet a condition. */
    <T extends SpecificRecord> long count(Topic<T> topic, Predicate<T> wanted) {
        LongAdder count = new LongAdder();
        read(
                name + "." + topic.suffix(),
                record -> count.add(wanted.test(events().read(topic, record.headers(), record.value())) ? 1 : 0));
        return count.sum();
    }

    void read(String topic, java.util.function.Consumer<ConsumerRecord<byte[], byte[]>> action) {
        try (Consumer<byte[], byte[]> consumer = deployment().consumer()) {
            consumer.assign(Cluster.partitions(consumer, topic));
            Cluster.readUntil(consumer, consumer.endOffsets(consumer.assignment()), action);
        }
    }

    /** Waits for the clock, where its passing is the condition. */
    static void awaitTime(Instant time) {
        await().atMost(Child.PATIENCE).until(() -> Instant.now().isAfter(time));
    }

    @Override
    public void close() {
        lifetime.close();
    }
}
