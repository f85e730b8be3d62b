package dev.nudge.streams.topology;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.cluster.HopKey;
import dev.nudge.events.Context;
import dev.nudge.events.Recommendation;
import dev.nudge.events.Reward;
import dev.nudge.schemas.DeadLetter;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.messaging.HopFormat;
import dev.nudge.streams.messaging.HopMessage;
import dev.nudge.streams.messaging.Outputs;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.streams.processor.api.Record;

/**
 * Both processors on several partitions, which Kafka's test driver cannot do. The test decides when each partition
 * works, commits or aborts, and which settings its instance has.
 */
final class PartitionedRig implements AutoCloseable {
    final int partitions;

    private final RigTask intake = new RigTask(NudgeTopology.INTAKE, 0);
    private final List<RigTask> tasks = new ArrayList<>();
    private final List<List<Record<byte[], byte[]>>> hop = new ArrayList<>();
    private final Map<String, List<Record<byte[], byte[]>>> outputs = new HashMap<>();
    private final InstanceParts[] instances;
    private final int[] committedOffsets;
    private long now = Instant.parse("2030-01-01T12:00:00Z").toEpochMilli();
    private long inputs;

    PartitionedRig(int partitions, Campaign campaign) {
        this.partitions = partitions;
        this.instances = new InstanceParts[partitions];
        this.committedOffsets = new int[partitions];
        for (int partition = 0; partition < partitions; partition++) {
            tasks.add(new RigTask(NudgeTopology.CELLS, partition));
            hop.add(new ArrayList<>());
        }
        moveAll(instance(campaign, 0));
    }

    InstanceParts instance(Campaign campaign, long budgetRevision) {
        return Rig.parts(Rig.running(campaign, partitions, budgetRevision, false));
    }

    void moveAll(InstanceParts instance) {
        intake.start(new IntakeProcessor(instance), now);
        IntStream.range(0, partitions).forEach(partition -> move(partition, instance));
    }

    void move(int partition, InstanceParts instance) {
        instances[partition] = instance;
        restart(partition);
    }

    void restart(int partition) {
        tasks.get(partition).start(new DecisionProcessor(instances[partition]), now);
    }

    RigTask task(int partition) {
        return tasks.get(partition);
    }

    <T extends SpecificRecord> void send(Topic<T> topic, T event) {
        intake.process(Rig.DEPLOYMENT.topic(topic), inputs++, new Record<>(null, Rig.bytes(topic, event), now), now);
        commit(intake);
    }

    /** Works through what waits for a partition, in one transaction. */
    void work(int partition, boolean commits) {
        List<Record<byte[], byte[]>> records = List.copyOf(hop.get(partition));
        for (int offset = committedOffsets[partition]; offset < records.size(); offset++) {
            tasks.get(partition).process(Rig.DEPLOYMENT.hop(), offset, records.get(offset), now);
        }
        if (commits) {
            committedOffsets[partition] = records.size();
            commit(tasks.get(partition));
        } else {
            restart(partition);
        }
    }

    /** Lets all partitions work until nothing waits. */
    void settle() {
        for (int turn = 0; IntStream.range(0, partitions).anyMatch(this::hasWork); turn++) {
            assertThat(turn).as("turns until the hop is empty").isLessThan(50);
            IntStream.range(0, partitions).filter(this::hasWork).forEach(partition -> work(partition, true));
        }
    }

    Recommendation decide(Context context) {
        send(Topic.CONTEXTS, context);
        settle();
        List<Record<byte[], byte[]>> answers = outputs.get(Topic.RECOMMENDATIONS.suffix());
        return event(Topic.RECOMMENDATIONS, answers.get(answers.size() - 1));
    }

    void answer(Recommendation decision, boolean accepted, Double reward) {
        send(Topic.REWARDS, new Reward(decision.getDecisionId(), accepted, reward, null));
        settle();
    }

    /** Moves the clock, and sends its watermark. */
    void pass(Duration time) {
        now += time.toMillis();
        broadcast(new HopMessage.Tick(now - 1));
    }

    void broadcast(HopMessage message) {
        hop.forEach(records -> records.add(new Record<>(null, HopFormat.encode(message), now)));
    }

    <T extends SpecificRecord> List<T> all(Topic<T> topic) {
        return outputs.getOrDefault(topic.suffix(), List.of()).stream()
                .map(record -> event(topic, record))
                .toList();
    }

    List<DeadLetter> deadLetters() {
        return outputs.getOrDefault(Outputs.DEAD_LETTERS, List.of()).stream()
                .map(record -> DeadLetter.of(record.headers()))
                .toList();
    }

    long messages(Class<? extends HopMessage> kind) {
        return hop.stream()
                .flatMap(List::stream)
                .flatMap(record -> HopFormat.decode(record.value()).stream())
                .filter(kind::isInstance)
                .count();
    }

    private boolean hasWork(int partition) {
        return committedOffsets[partition] < hop.get(partition).size();
    }

    private void commit(RigTask task) {
        task.commit().forEach(written -> {
            Record<byte[], byte[]> record = new Record<>(
                    written.record().key(),
                    written.record().value(),
                    now,
                    written.record().headers());
            String target = written.childName().orElseThrow().replaceFirst(".*-to-", "");
            if (target.equals(Outputs.HOP)) {
                hop.get(HopKey.decode(record.key()).partition()).add(record);
            } else {
                outputs.computeIfAbsent(target, missing -> new ArrayList<>()).add(record);
            }
        });
    }

    private static <T extends SpecificRecord> T event(Topic<T> topic, Record<byte[], byte[]> record) {
        return Rig.EVENTS.read(topic, record.headers(), record.value());
    }

    @Override
    public void close() {
        intake.close();
        tasks.forEach(RigTask::close);
    }
}
