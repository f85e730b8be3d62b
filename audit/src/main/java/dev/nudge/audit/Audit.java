package dev.nudge.audit;

import dev.nudge.cluster.Cluster;
import dev.nudge.cluster.Deployment;
import dev.nudge.cluster.GroupOffsets;
import dev.nudge.cluster.HopKey;
import dev.nudge.cluster.Patience;
import dev.nudge.schemas.DeadLetter;
import dev.nudge.schemas.EventSerdes;
import dev.nudge.schemas.Topic;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.utils.Utils;

/**
 * Reads a deployment's topics, which may still be growing, and checks the promises.
 *
 * <p>It first notes which inputs the pipeline has taken and lets them clear the hop. Outputs are then read twice over:
 * up to their ends, and on to their new ends, which completes every transaction that the first part had a piece of.
 * Inputs come last, so that the cause of every output is among them.
 */
public final class Audit {
    private static final List<Topic<?>> OUTPUTS = List.of(Topic.RECOMMENDATIONS, Topic.COMPENSATIONS, Topic.OUTCOMES);
    private static final List<Topic<?>> INPUTS = List.of(Topic.CONTEXTS, Topic.REWARDS);
    private static final Duration HOP_WAIT = Duration.ofSeconds(3);

    private final Deployment deployment;
    private final EventSerdes events;
    private final Admin admin;
    private final Consumer<byte[], byte[]> consumer;
    private final Evidence evidence;
    private final Map<String, Topic<?>> topics = new HashMap<>();
    /** Stands for the present, since this machine's clock may differ from the brokers'. */
    private long latestTimestamp;

    private Audit(Deployment deployment, Admin admin, Consumer<byte[], byte[]> consumer, Evidence evidence) {
        this.deployment = deployment;
        this.events = deployment.serdes();
        this.admin = admin;
        this.consumer = consumer;
        this.evidence = evidence;
        Topic.ALL.forEach(topic -> topics.put(deployment.topic(topic), topic));
    }

    /**
     * @param scratch an empty folder with room for about as much as the topics hold
     * @param owner asked after the events are read, so that it knows of every change that they were made under
     */
    public static Findings run(Deployment deployment, Path scratch, Supplier<OwnerRules> owner) {
        Cluster.requireReachable(deployment);
        try (Admin admin = deployment.admin();
                Consumer<byte[], byte[]> consumer = deployment.consumer();
                Evidence evidence = new Evidence(scratch)) {
            return new Audit(deployment, admin, consumer, evidence).run(owner);
        }
    }

    private Findings run(Supplier<OwnerRules> owner) {
        List<String> outputs = new ArrayList<>(names(OUTPUTS));
        outputs.add(deployment.deadLetters());
        Stream.concat(outputs.stream(), Stream.of(deployment.hop()))
                .forEach(topic -> Cluster.partitions(consumer, topic));
        GroupOffsets taken = offsets(names(INPUTS));
        // Twice, because a context of a campaign with perAgent goes through the hop twice.
        Map<TopicPartition, Long> firstLeg = ends(List.of(deployment.hop()));
        long inHop = waitingInHop(Map.of(), firstLeg);
        inHop += waitingInHop(firstLeg, ends(List.of(deployment.hop())));

        Map<TopicPartition, Long> settled = ends(outputs);
        consumer.assign(settled.keySet());
        consumer.seekToBeginning(settled.keySet());
        read(settled, record -> true);

        read(ends(outputs), record -> false);

        Map<TopicPartition, Long> inputs = ends(names(INPUTS));
        consumer.assign(inputs.keySet());
        consumer.seekToBeginning(inputs.keySet());
        // A producer's open transaction would hold this up, and the pipeline cannot have read past one either.
        read(consumer.endOffsets(inputs.keySet()), record -> record.offset() < taken.committed(partition(record)));

        noteRetention(settled.keySet());
        noteRetention(inputs.keySet());
        return evidence.judge(inHop, owner.get());
    }

    /** A running service clears the hop in a moment. For a stopped or a busy one, what is left there is counted. */
    private long waitingInHop(Map<TopicPartition, Long> starts, Map<TopicPartition, Long> ends) {
        long deadline = System.nanoTime() + HOP_WAIT.toNanos();
        GroupOffsets progress = new GroupOffsets(ends, committed());
        while (!starts.equals(ends) && progress.lag() > 0 && System.nanoTime() < deadline) {
            Utils.sleep(100);
            progress = new GroupOffsets(ends, committed());
        }
        LongAdder waiting = new LongAdder();
        consumer.assign(ends.keySet());
        for (TopicPartition partition : ends.keySet()) {
            consumer.seek(partition, Math.max(starts.getOrDefault(partition, 0L), progress.committed(partition)));
        }
        Cluster.readUntil(
                consumer,
                ends,
                record -> waiting.add(HopKey.decode(record.key()).inputs()));
        return waiting.sum();
    }

    private Map<TopicPartition, Long> committed() {
        return Patience.get(deployment, () -> GroupOffsets.committed(admin, deployment));
    }

    private void read(Map<TopicPartition, Long> ends, Predicate<ConsumerRecord<byte[], byte[]>> settled) {
        Cluster.readUntil(consumer, ends, record -> {
            latestTimestamp = Math.max(latestTimestamp, record.timestamp());
            Topic<?> topic = topics.get(record.topic());
            if (topic == null) {
                evidence.add(DeadLetter.of(record.headers()));
            } else {
                file(topic, record, settled.test(record));
            }
        });
    }

    private <T extends SpecificRecord> void file(
            Topic<T> topic, ConsumerRecord<byte[], byte[]> record, boolean settled) {
        Findings findings = evidence.findings();
        boolean input = INPUTS.contains(topic);
        String deadLetter = input ? evidence.deadLetter(record.topic(), record.partition(), record.offset()) : "";
        findings.count(Findings.Total.CONTEXTS, topic.equals(Topic.CONTEXTS) ? 1 : 0);
        try {
            T event = Patience.get(deployment, () -> events.read(topic, record.headers(), record.value()));
            evidence.add(
                    topic,
                    new Seen<>(event, record.partition(), record.offset(), record.timestamp(), settled, deadLetter));
        } catch (SerializationException e) {
            String where = partition(record) + "@" + record.offset();
            if (!input) {
                findings.breach(Breach.Kind.UNREADABLE_OUTPUT, where, String.valueOf(e.getMessage()));
            } else if (settled && deadLetter.isEmpty() && evidence.retention().holdsDeadLetters(record.timestamp())) {
                findings.unanswered(where, "it cannot be read, and has no dead letter");
            }
        }
    }

    /** After the reading, so that it also covers what was deleted meanwhile. */
    private void noteRetention(Set<TopicPartition> partitions) {
        Map<TopicPartition, Long> fromStart = new HashMap<>();
        consumer.beginningOffsets(partitions).forEach((partition, start) -> {
            if (start > 0) {
                fromStart.put(partition, 0L);
            }
        });
        consumer.offsetsForTimes(fromStart).forEach((partition, first) -> {
            evidence.findings().truncatedTopics().add(partition.topic());
            evidence.retention()
                    .startsAt(topics.get(partition.topic()), first == null ? latestTimestamp : first.timestamp());
        });
    }

    private Map<TopicPartition, Long> ends(List<String> names) {
        return offsets(names).ends();
    }

    private GroupOffsets offsets(List<String> names) {
        return Patience.get(deployment, () -> GroupOffsets.measure(admin, deployment, names));
    }

    private List<String> names(List<Topic<?>> some) {
        return some.stream().map(deployment::topic).toList();
    }

    private static TopicPartition partition(ConsumerRecord<?, ?> record) {
        return new TopicPartition(record.topic(), record.partition());
    }
}
