package dev.nudge.schemas.internal.avro;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nudge.events.Reward;
import dev.nudge.schemas.Topic;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.Encoder;
import org.apache.avro.io.EncoderFactory;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificDatumReader;
import org.apache.avro.specific.SpecificDatumWriter;
import org.apache.avro.specific.SpecificRecord;
import org.apache.avro.util.RandomData;
import org.junit.jupiter.api.Test;

class EventWriterTest {
    @Test
    void writesWhatAvroWritesForRandomEventsOfEveryKind() throws IOException {
        for (Topic<?> topic : Topic.ALL) {
            Schema schema = topic.schema();
            SpecificData model = SpecificData.getForClass(topic.type());
            for (Object random : new RandomData(schema, 200, 1)) {
                ByteArrayOutputStream generic = new ByteArrayOutputStream();
                new GenericDatumWriter<>(schema).write(random, to(generic));
                SpecificRecord event = new SpecificDatumReader<SpecificRecord>(schema, schema, model)
                        .read(null, DecoderFactory.get().binaryDecoder(generic.toByteArray(), null));
                ByteArrayOutputStream avros = new ByteArrayOutputStream();
                new SpecificDatumWriter<>(schema, model).write(event, to(avros));
                assertThat(EventWriter.write(new byte[0], event.getSchema(), event))
                        .as(event.toString())
                        .isEqualTo(avros.toByteArray());
            }
        }
    }

    @Test
    void namesAFieldThatMayNotBeNull() {
        assertThatThrownBy(() -> EventWriter.write(new byte[0], Topic.REWARDS.schema(), new Reward()))
                .hasMessage("decisionId is null");
    }

    private static Encoder to(ByteArrayOutputStream bytes) {
        return EncoderFactory.get().directBinaryEncoder(bytes, null);
    }
}
