package dev.nudge.audit;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nudge.schemas.DeadLetter;
import dev.nudge.schemas.Topic;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import org.apache.avro.Schema;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificDatumReader;
import org.apache.avro.specific.SpecificDatumWriter;
import org.apache.avro.specific.SpecificRecord;

/** Files events on disk by decision and by context, and then puts each trail before the rules. */
final class Evidence implements AutoCloseable {
    private static final char BY_DECISION = 'D';
    private static final char BY_CONTEXT = 'C';
    private static final char REFUSED = 'R';

    private final Spill spill;
    private final Findings findings = new Findings();
    private final Retention retention = new Retention();
    private final List<SpecificDatumWriter<SpecificRecord>> writers = new ArrayList<>();
    private final List<SpecificDatumReader<SpecificRecord>> readers = new ArrayList<>();

    Evidence(Path folder) {
        spill = new Spill(folder);
        for (Topic<?> topic : Topic.ALL) {
            Schema schema = topic.schema();
            SpecificData model = SpecificData.getForClass(topic.type());
            writers.add(new SpecificDatumWriter<>(schema, model));
            readers.add(new SpecificDatumReader<>(schema, schema, model));
        }
    }

    Findings findings() {
        return findings;
    }

    Retention retention() {
        return retention;
    }

    /** Dead letters must come before the inputs that they name. */
    void add(DeadLetter letter) {
        findings.count(Findings.Total.DEAD_LETTERS, 1);
        byte[] key = Spill.key(REFUSED, letter.topic(), letter.partition(), letter.offset());
        if (spill.get(key) != null) {
            findings.breach(
                    Breach.Kind.DEAD_LETTER_TWICE,
                    letter.topic() + "-" + letter.partition() + "@" + letter.offset(),
                    "it has two dead letters");
        }
        spill.put(key, letter.code().getBytes(UTF_8));
    }

    /** The code with which an input was refused; empty if it was not. */
    String deadLetter(String topic, int partition, long offset) {
        byte[] code = findings.get(Findings.Total.DEAD_LETTERS) == 0
                ? null
                : spill.get(Spill.key(REFUSED, topic, partition, offset));
        return code == null ? "" : new String(code, UTF_8);
    }

    <T extends SpecificRecord> void add(Topic<T> topic, Seen<T> seen) {
        int kind = Topic.ALL.indexOf(topic);
        byte[] value = encode(kind, seen);
        Schema schema = seen.event().getSchema();
        if (!topic.equals(Topic.CONTEXTS)) {
            String decisionId = String.valueOf(
                    seen.event().get(schema.getField("decisionId").pos()));
            spill.put(Spill.key(BY_DECISION, decisionId, kind, seen.partition(), seen.offset()), value);
        }
        if (topic.equals(Topic.CONTEXTS) || topic.equals(Topic.RECOMMENDATIONS)) {
            String request = seen.event().get(schema.getField("campaign").pos()) + "/"
                    + seen.event().get(schema.getField("eventId").pos());
            spill.put(Spill.key(BY_CONTEXT, request, kind, seen.partition(), seen.offset()), value);
        }
    }

    /** @param inHop how many inputs were waiting in the hop when the audit began */
    Findings judge(long inHop, OwnerRules owner) {
        DecisionRules decisions = new DecisionRules(retention, findings, new AnswerRules(findings, owner), owner);
        BudgetRules budgets = new BudgetRules(spill, findings, owner);
        GroupRules groups = new GroupRules(spill, findings);
        forEachTrail(BY_DECISION, trail -> {
            decisions.check(trail);
            budgets.note(trail);
            groups.note(trail);
        });
        decisions.finish();
        budgets.finish();
        groups.finish();
        forEachTrail(BY_CONTEXT, new ContextRules(retention, findings, owner)::check);
        findings.judgeUnanswered(inHop);
        return findings;
    }

    private void forEachTrail(char table, Consumer<Trail> rules) {
        Deque<Trail> current = new ArrayDeque<>();
        spill.forEach(table, (id, value) -> {
            if (!current.isEmpty() && !current.element().id().equals(id)) {
                rules.accept(current.remove());
            }
            if (current.isEmpty()) {
                current.add(new Trail(id, new ArrayList<>()));
            }
            current.element().all().add(decode(value));
        });
        current.forEach(rules);
    }

    private byte[] encode(int kind, Seen<?> seen) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream(256);
        BinaryEncoder out = EncoderFactory.get().directBinaryEncoder(bytes, null);
        try {
            out.writeInt(kind);
            writers.get(kind).write(seen.event(), out);
            out.writeInt(seen.partition());
            out.writeLong(seen.offset());
            out.writeLong(seen.timestamp());
            out.writeBoolean(seen.settled());
            out.writeString(seen.deadLetter());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    private Seen<?> decode(byte[] value) {
        BinaryDecoder in = DecoderFactory.get().binaryDecoder(value, null);
        try {
            return new Seen<>(
                    readers.get(in.readInt()).read(null, in),
                    in.readInt(),
                    in.readLong(),
                    in.readLong(),
                    in.readBoolean(),
                    in.readString());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() {
        spill.close();
    }
}
