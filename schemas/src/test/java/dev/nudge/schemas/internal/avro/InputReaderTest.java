package dev.nudge.schemas.internal.avro;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nudge.schemas.Topic;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.Encoder;
import org.apache.avro.io.EncoderFactory;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificDatumReader;
import org.apache.avro.util.RandomData;
import org.apache.kafka.common.errors.SerializationException;
import org.junit.jupiter.api.Test;

class InputReaderTest {
    private static final List<Topic<?>> INPUTS = List.of(Topic.CONTEXTS, Topic.REWARDS);

    @Test
    void readsAndRefusesWhatAvroDoesForRandomInputsAndDamagedCopies() throws IOException {
        Random damage = new Random(1);
        for (Topic<?> topic : INPUTS) {
            int refused = 0;
            for (Object random : new RandomData(topic.schema(), 300, 1)) {
                ByteArrayOutputStream out = new ByteArrayOutputStream();
                // This encoder gives each block its size, which is the rarer of Avro's two layouts.
                Encoder encoder = damage.nextBoolean()
                        ? EncoderFactory.get().blockingBinaryEncoder(out, null)
                        : EncoderFactory.get().binaryEncoder(out, null);
                new GenericDatumWriter<>(topic.schema()).write(random, encoder);
                encoder.flush();
                byte[] bytes = out.toByteArray();
                assertThat(agreesWithAvro(topic, bytes)).isTrue();

                bytes[damage.nextInt(bytes.length)] = (byte) damage.nextInt(256);
                refused += agreesWithAvro(topic, bytes) ? 0 : 1;
                assertThat(agreesWithAvro(topic, Arrays.copyOf(out.toByteArray(), damage.nextInt(bytes.length))))
                        .isFalse();
            }
            assertThat(refused).isBetween(1, 299);
        }
    }

    @Test
    void fitsTheSchemaAsOtherLanguagesRegisterItButNotTheFirstReleases() {
        Schema own = Topic.CONTEXTS.schema();
        assertThat(InputReader.fits(new Schema.Parser().parse(EventSchemas.portable(own)), own))
                .isTrue();
        assertThat(InputReader.fits(EventSchemas.ofFirstRelease(own), own)).isFalse();
    }

    /** @return whether both read the bytes; if not, both have refused them */
    private static boolean agreesWithAvro(Topic<?> topic, byte[] bytes) throws IOException {
        try {
            AvroBounds.check(topic.schema(), bytes, 0);
        } catch (SerializationException refusal) {
            assertThatThrownBy(() -> InputReader.read(topic.type(), bytes, 0))
                    .isInstanceOf(SerializationException.class);
            return false;
        }
        Object avros = new SpecificDatumReader<>(topic.schema(), topic.schema(), SpecificData.getForClass(topic.type()))
                .read(null, DecoderFactory.get().binaryDecoder(bytes, null));
        assertThat(InputReader.read(topic.type(), bytes, 0)).isEqualTo(avros);
        return true;
    }
}
