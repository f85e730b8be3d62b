package dev.nudge.streams.messaging;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nudge.cluster.Deployment;
import dev.nudge.cluster.HopKey;
import dev.nudge.events.Recommendation;
import dev.nudge.schemas.DeadLetter;
import dev.nudge.schemas.EventSerdes;
import dev.nudge.schemas.Limits;
import dev.nudge.schemas.Topic;
import java.util.Arrays;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/** Writes one processor's records. Each gets headers of its own, so none inherits the schema id of an input. */
public final class Outputs {
    /** What a cut dead letter keeps of its key, and of each header. */
    private static final int CUT_PART_BYTES = 256;

    private static final int CUT_HEADERS = 16;

    public static final String HOP = "hop";
    public static final String DEAD_LETTERS = "dead-letters";
    public static final String REPLIES = "replies";

    private final ProcessorContext<byte[], byte[]> context;
    private final Deployment deployment;
    private final EventSerdes events;
    private final Consumer<DeadLetter.Code> onDeadLetter;
    private final HopBatches hop;
    private final String deadLetterSink;
    private final String replySink;

    public Outputs(
            String processor,
            ProcessorContext<byte[], byte[]> context,
            Deployment deployment,
            EventSerdes events,
            Consumer<DeadLetter.Code> onDeadLetter) {
        this.context = context;
        this.deployment = deployment;
        this.events = events;
        this.onDeadLetter = onDeadLetter;
        String hopSink = sink(processor, HOP);
        this.hop = new HopBatches(
                (key, value) -> context.forward(new Record<>(key, value, context.currentSystemTimeMs()), hopSink));
        this.deadLetterSink = sink(processor, DEAD_LETTERS);
        this.replySink = sink(processor, REPLIES);
    }

    /** Each processor has sinks of its own, because Kafka Streams puts processors that share one in the same task. */
    public static String sink(String processor, String target) {
        return processor + "-to-" + target;
    }

    public <T extends SpecificRecord> void event(Topic<T> topic, String key, T event, long time) {
        context.forward(record(topic, key, event, time), topic.suffix());
    }

    public void recommendation(Recommendation event, HopMessage.Source source, long time) {
        Record<byte[], byte[]> record = record(Topic.RECOMMENDATIONS, event.getEventId(), event, time);
        context.forward(record, Topic.RECOMMENDATIONS.suffix());
        reply(source, record);
    }

    private <T extends SpecificRecord> Record<byte[], byte[]> record(Topic<T> topic, String key, T event, long time) {
        Headers headers = new RecordHeaders();
        byte[] value = events.write(topic, headers, event);
        return new Record<>(key.getBytes(UTF_8), value, time, headers);
    }

    /** Copies an answer to the instance that waits for it. It is in the same transaction, so it is never read before the original. */
    private void reply(HopMessage.Source source, Record<byte[], byte[]> answer) {
        if (source.replyTo() != HopMessage.Source.NOBODY) {
            context.forward(answer.withKey(new HopKey(source.replyTo(), 0).encode()), replySink);
        }
    }

    public void hop(int partition, HopMessage message) {
        hop.add(partition, message);
    }

    public void flush() {
        hop.flush();
    }

    /** For a record that is refused after the hop, where its bytes are no longer at hand. */
    public <T extends SpecificRecord> void deadLetter(
            Topic<T> topic, HopMessage.Source source, T event, Refusal refusal) {
        Headers headers = new RecordHeaders();
        deadLetter(topic, source, new Record<>(null, events.write(topic, headers, event), 0, headers), refusal);
    }

    public void deadLetter(Topic<?> topic, HopMessage.Source source, Record<byte[], byte[]> record, Refusal refusal) {
        boolean truncated = refusal.code() == DeadLetter.Code.TOO_LARGE;
        // The task's clock may be a little behind the broker's, and a letter must not be dated before its record.
        long time = Math.max(context.currentSystemTimeMs(), source.appendedAt());
        Record<byte[], byte[]> letter = (truncated ? cut(record) : record).withTimestamp(time);
        new DeadLetter(
                        refusal.code().name(),
                        refusal.reason(),
                        deployment.topic(topic),
                        source.partition(),
                        source.offset(),
                        truncated)
                .writeTo(letter.headers());
        context.forward(letter, deadLetterSink);
        reply(source, letter);
        onDeadLetter.accept(refusal.code());
    }

    /** The input may be as large as the broker allows, and with more headers it would not fit. */
    private static Record<byte[], byte[]> cut(Record<byte[], byte[]> record) {
        Headers headers = new RecordHeaders();
        Arrays.stream(record.headers().toArray())
                .filter(header -> header.key().length() <= CUT_PART_BYTES)
                .limit(CUT_HEADERS)
                .forEach(header -> headers.add(header.key(), cut(header.value(), CUT_PART_BYTES)));
        return new Record<>(cut(record.key(), CUT_PART_BYTES), cut(record.value(), Limits.RECORD_BYTES), 0, headers);
    }

    private static byte @Nullable [] cut(byte @Nullable [] bytes, int length) {
        return bytes == null || bytes.length <= length ? bytes : Arrays.copyOf(bytes, length);
    }
}
