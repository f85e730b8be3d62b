package dev.nudge.cli.learn;

import dev.nudge.cli.output.Progress;
import dev.nudge.cluster.Cluster;
import dev.nudge.cluster.Deployment;
import dev.nudge.cluster.Patience;
import dev.nudge.events.Outcome;
import dev.nudge.schemas.EventSerdes;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.warmstart.WarmStart;
import java.io.PrintWriter;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.TopicPartition;

/** The outcomes that taught a campaign before its latest reset. */
public final class EarlierOutcomes {
    private final Deployment deployment;
    private final WarmStart warmStart;
    private final long recordedReset;

    /** @param recordedReset its time in the settings topic, for partitions that the first release reset */
    public EarlierOutcomes(Deployment deployment, WarmStart warmStart, long recordedReset) {
        this.deployment = deployment;
        this.warmStart = warmStart;
        this.recordedReset = recordedReset;
    }

    public void read(PastRewards rewards, PrintWriter err) {
        EventSerdes events = deployment.serdes();
        try (Consumer<byte[], byte[]> consumer = deployment.consumer()) {
            consumer.assign(Cluster.partitions(consumer, deployment.topic(Topic.OUTCOMES)));
            Map<TopicPartition, Long> ends = consumer.endOffsets(consumer.assignment());
            long deleted = sum(consumer.beginningOffsets(ends.keySet()));
            if (deleted > 0) {
                err.println("nudge: retention has deleted the oldest outcomes, so only the rest are taught");
            }
            LongAdder read = new LongAdder();
            try (Progress progress = new Progress("outcomes", sum(ends) - deleted, err)) {
                Cluster.readUntil(consumer, ends, record -> {
                    add(
                            Patience.get(
                                    deployment, () -> events.read(Topic.OUTCOMES, record.headers(), record.value())),
                            rewards);
                    read.increment();
                    rewards.show(progress, read.sum());
                });
            }
        }
    }

    private void add(Outcome outcome, PastRewards rewards) {
        Double learned = outcome.getLearnedReward();
        long resetAt = warmStart.resetAt(outcome.getDecisionId());
        if (learned != null
                && outcome.getCampaign().equals(rewards.campaign().name())
                && outcome.getTimestamp().toEpochMilli() <= (resetAt > 0 ? resetAt : recordedReset)) {
            rewards.add(
                    new PastRewards.Row(
                            outcome.getDecisionId(),
                            outcome.getFeatures(),
                            outcome.getSegments(),
                            outcome.getArm(),
                            outcome.getItem(),
                            () -> learned),
                    "decision " + outcome.getDecisionId());
        }
    }

    private static long sum(Map<TopicPartition, Long> offsets) {
        return offsets.values().stream().mapToLong(Long::longValue).sum();
    }
}
