package dev.nudge.streams.topology;

import dev.nudge.events.Context;
import dev.nudge.events.Reward;
import dev.nudge.schemas.DeadLetter.Code;
import dev.nudge.schemas.Limits;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.agent.AgentSpending;
import dev.nudge.streams.decision.DecisionId;
import dev.nudge.streams.decision.InputRouter;
import dev.nudge.streams.messaging.HopMessage;
import dev.nudge.streams.messaging.Outputs;
import dev.nudge.streams.messaging.Refusal;
import dev.nudge.streams.messaging.ReturnAddress;
import dev.nudge.streams.store.CommitHook;
import java.time.Instant;
import java.util.List;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;

/** Reads contexts and rewards, refuses the unusable, and sends the rest to the partition that owns their cell. */
final class IntakeProcessor implements Processor<byte[], byte[], byte[], byte[]> {
    private static final long CATCH_UP_PAUSE_MILLIS = 1000;

    private final InstanceParts parts;
    private final InputRouter router;
    private final String contextsTopic;

    private ProcessorContext<byte[], byte[]> task;
    private Outputs outputs;
    private long nextCatchUp;

    IntakeProcessor(InstanceParts parts) {
        this.parts = parts;
        this.router = new InputRouter(parts.campaigns());
        this.contextsTopic = parts.deployment().topic(Topic.CONTEXTS);
    }

    @Override
    public void init(ProcessorContext<byte[], byte[]> context) {
        parts.catchUp().run();
        task = context;
        outputs = parts.outputs(NudgeTopology.INTAKE, context);
        EagerCommit.ofThisThread().join(context, CommitHook.set(context, NudgeTopology.INTAKE, outputs::flush));
    }

    @Override
    public void close() {
        EagerCommit.ofThisThread().leave(task);
    }

    @Override
    public void process(Record<byte[], byte[]> record) {
        RecordMetadata origin = task.recordMetadata().orElseThrow();
        boolean isContext = contextsTopic.equals(origin.topic());
        HopMessage.Source source = new HopMessage.Source(
                origin.partition(),
                origin.offset(),
                record.timestamp(),
                isContext ? replyTo(record) : HopMessage.Source.NOBODY);
        try {
            if (isContext) {
                Context context = read(Topic.CONTEXTS, record);
                if (!parts.upgraded().getAsBoolean()) {
                    // The first release reads only its own fields from the hop.
                    context = new Context(
                            context.getCampaign(),
                            context.getEventId(),
                            context.getAgentId(),
                            context.getFeatures(),
                            context.getSegments());
                }
                InputRouter.Route route = router.route(context, source.appendedAt());
                String agentId = context.getAgentId();
                if (agentId != null && route.running().campaign().pricing().capsAgents()) {
                    int owner = AgentSpending.partition(
                            context.getCampaign(), agentId, parts.campaigns().partitions());
                    outputs.hop(owner, new HopMessage.Reserve(source, context, agentId));
                } else {
                    outputs.hop(route.next(List.of()), new HopMessage.Request(source, context));
                }
                EagerCommit.ofThisThread().afterContext(task, source);
            } else {
                Reward reward = read(Topic.REWARDS, record);
                DecisionId id = router.route(reward);
                if (source.appendedAt() > id.expiresAt()) {
                    throw new Refusal(
                            Code.UNKNOWN_DECISION,
                            "the decision's window ended at " + Instant.ofEpochMilli(id.expiresAt()));
                }
                outputs.hop(id.partition(), new HopMessage.Answer(source, reward));
                EagerCommit.ofThisThread().afterReward(task, source);
            }
        } catch (Refusal refusal) {
            outputs.deadLetter(isContext ? Topic.CONTEXTS : Topic.REWARDS, source, record, refusal);
            outputs.hop(source.partition() % parts.campaigns().partitions(), new HopMessage.Refused(refusal.code()));
        }
    }

    private int replyTo(Record<byte[], byte[]> record) {
        int address = ReturnAddress.read(record.headers());
        if (address != HopMessage.Source.NOBODY
                && parts.replyPartitions().getAsInt() == 0
                && task.currentSystemTimeMs() >= nextCatchUp) {
            nextCatchUp = task.currentSystemTimeMs() + CATCH_UP_PAUSE_MILLIS;
            // The sender may have heard of the replies topic a moment sooner.
            parts.catchUp().run();
        }
        return address < parts.replyPartitions().getAsInt() ? address : HopMessage.Source.NOBODY;
    }

    private <T extends SpecificRecord> T read(Topic<T> topic, Record<byte[], byte[]> record) {
        long size = length(record.key()) + length(record.value());
        for (Header header : record.headers()) {
            // One more for each, or a flood of empty headers would weigh nothing.
            size += 1 + header.key().length() + length(header.value());
        }
        if (size > Limits.RECORD_BYTES) {
            throw new Refusal(
                    Code.TOO_LARGE, "the record has " + size + " bytes, and the limit is " + Limits.RECORD_BYTES);
        }
        try {
            return parts.registry()
                    .until(() ->
                            parts.events().read(topic, record.headers(), record.value(), parts.meters()::unreadRating));
        } catch (SerializationException e) {
            throw new Refusal(Code.UNREADABLE, e.getMessage());
        }
    }

    private static long length(byte @Nullable [] bytes) {
        return bytes == null ? 0 : bytes.length;
    }
}
