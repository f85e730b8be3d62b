package dev.nudge.streams;

import static java.util.Objects.requireNonNull;

import dev.nudge.cluster.Cluster;
import dev.nudge.cluster.Deployment;
import dev.nudge.schemas.DeadLetter;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.settings.SettingsEntry;
import dev.nudge.streams.settings.SettingsState;
import dev.nudge.streams.settings.SettingsWriter;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Header;

/**
 * Sends dead letters back to the topics that they came from. Each batch is noted in the settings topic in the same transaction, so
 * no letter goes back twice, however often this runs or fails.
 */
public final class Replay {
    private static final int BATCH = 2000;

    /** What became of the letters that matched. */
    public enum Fate {
        REPLAYED,
        ALREADY_REPLAYED,
        TRUNCATED,
        FOREIGN
    }

    private final Deployment deployment;
    private final String code;
    private final long since;
    private final Map<Fate, Long> counts = new EnumMap<>(Fate.class);

    /** @param code empty for every code */
    public Replay(Deployment deployment, String code, Instant since) {
        this.deployment = deployment;
        this.code = code;
        this.since = since.toEpochMilli();
    }

    public long count(Fate fate) {
        return counts.getOrDefault(fate, 0L);
    }

    /** Counts the letters, and writes nothing. */
    public void rehearse(SettingsState settings) {
        read(settings.replays(), batch -> {});
    }

    public void run(Connection connection) {
        connection.log.catchUp();
        connection.writer.requireUpgraded("replay");
        // One id for every run, so that a later one fences an earlier one and then sees all that it committed.
        try (Producer<byte[], byte[]> producer = deployment.producer(Map.of(
                ProducerConfig.TRANSACTIONAL_ID_CONFIG,
                deployment.name() + "-txn:replay",
                ProducerConfig.TRANSACTION_TIMEOUT_CONFIG,
                10_000))) {
            producer.initTransactions();
            connection.log.catchUp();
            read(connection.log.state().replays(), batch -> send(batch, producer, connection.writer));
        }
    }

    /** @param action takes letters of one partition, in order */
    private void read(
            List<SettingsEntry.Replayed> earlier,
            java.util.function.Consumer<List<ConsumerRecord<byte[], byte[]>>> action) {
        Map<Integer, List<ConsumerRecord<byte[], byte[]>>> batches = new TreeMap<>();
        try (Consumer<byte[], byte[]> consumer = deployment.consumer()) {
            consumer.assign(Cluster.partitions(consumer, deployment.deadLetters()));
            Cluster.offsetsAt(consumer, since).forEach(consumer::seek);
            Cluster.readUntil(consumer, consumer.endOffsets(consumer.assignment()), record -> {
                DeadLetter letter = DeadLetter.of(record.headers());
                if (record.timestamp() < since || !(code.isEmpty() || code.equals(letter.code()))) {
                    return;
                }
                Fate fate = earlier.stream().anyMatch(replayed -> replayed.covers(record))
                        ? Fate.ALREADY_REPLAYED
                        : Fate.REPLAYED;
                fate = letter.truncated() ? Fate.TRUNCATED : isInput(letter.topic()) ? fate : Fate.FOREIGN;
                counts.merge(fate, 1L, Long::sum);
                if (fate == Fate.REPLAYED) {
                    List<ConsumerRecord<byte[], byte[]>> batch =
                            batches.computeIfAbsent(record.partition(), partition -> new ArrayList<>());
                    batch.add(record);
                    if (batch.size() == BATCH) {
                        action.accept(requireNonNull(batches.remove(record.partition())));
                    }
                }
            });
        }
        batches.values().forEach(action);
    }

    private boolean isInput(String topic) {
        return topic.equals(deployment.topic(Topic.CONTEXTS)) || topic.equals(deployment.topic(Topic.REWARDS));
    }

    private void send(
            List<ConsumerRecord<byte[], byte[]>> batch, Producer<byte[], byte[]> producer, SettingsWriter settings) {
        ConsumerRecord<byte[], byte[]> last = batch.get(batch.size() - 1);
        long until = batch.stream().mapToLong(ConsumerRecord::timestamp).max().orElseThrow();
        ProducerRecord<byte[], byte[]> note =
                settings.record(new SettingsEntry.Replayed(last.partition(), last.offset() + 1, since, until, code));
        producer.beginTransaction();
        for (ConsumerRecord<byte[], byte[]> letter : batch) {
            List<Header> own = Stream.of(letter.headers().toArray())
                    .filter(header -> !header.key().startsWith("nudge."))
                    .toList();
            Future<?> unused = producer.send(new ProducerRecord<>(
                    DeadLetter.of(letter.headers()).topic(), null, null, letter.key(), letter.value(), own));
        }
        // An open transaction holds up the readers of the settings, so that topic comes last.
        producer.flush();
        Future<?> unused = producer.send(note);
        producer.commitTransaction();
    }
}
