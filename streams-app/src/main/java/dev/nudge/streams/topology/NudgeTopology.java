package dev.nudge.streams.topology;

import static dev.nudge.streams.messaging.Outputs.DEAD_LETTERS;
import static dev.nudge.streams.messaging.Outputs.HOP;
import static dev.nudge.streams.messaging.Outputs.sink;

import dev.nudge.cluster.Deployment;
import dev.nudge.cluster.HopKey;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.messaging.Outputs;
import dev.nudge.streams.store.CommitHook;
import dev.nudge.streams.store.Store;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.StreamPartitioner;

/**
 * Builds the topology.
 *
 * <pre>
 * contexts ─┐                       ┌ recommendations
 *           ├ intake ─ hop ─ cells ─┼ compensations
 * rewards ──┘    │      ↑      │    └ outcomes
 *                │      └──────┤ budget messages
 *                └─────────────┴ dead letters
 * </pre>
 */
public final class NudgeTopology {
    static final String INTAKE = "intake";
    static final String CELLS = "cells";

    @SuppressWarnings("removal") // The interface's one abstract method is the deprecated one.
    private static final StreamPartitioner<byte[], byte[]> BY_KEY = (topic, key, value, partitions) ->
            Optional.of(Set.of(HopKey.decode(key).partition()));

    private NudgeTopology() {}

    /** Keys and values are bytes throughout, so that no record can fail before a processor has seen it. */
    public static Topology topology(InstanceParts parts) {
        Deployment deployment = parts.deployment();
        String hop = deployment.hop();
        Topology topology = new Topology()
                .addSource("inputs", deployment.topic(Topic.CONTEXTS), deployment.topic(Topic.REWARDS))
                .addProcessor(INTAKE, () -> new IntakeProcessor(parts), "inputs")
                .addSink(sink(INTAKE, HOP), hop, BY_KEY, INTAKE)
                .addSink(sink(INTAKE, DEAD_LETTERS), deployment.deadLetters(), INTAKE)
                .addSource(HOP, hop)
                .addProcessor(CELLS, () -> new DecisionProcessor(parts), HOP)
                .addSink(sink(CELLS, HOP), hop, BY_KEY, CELLS)
                .addSink(sink(CELLS, DEAD_LETTERS), deployment.deadLetters(), CELLS);
        for (Topic<?> topic : List.of(Topic.RECOMMENDATIONS, Topic.COMPENSATIONS, Topic.OUTCOMES)) {
            topology.addSink(topic.suffix(), deployment.topic(topic), CELLS);
        }
        for (Store store : Store.values()) {
            topology.addStateStore(store.builder(), CELLS);
        }
        for (String processor : List.of(INTAKE, CELLS)) {
            topology.addSink(sink(processor, Outputs.REPLIES), deployment.replies(), BY_KEY, processor);
            topology.addStateStore(CommitHook.builder(processor), processor);
        }
        return topology;
    }
}
