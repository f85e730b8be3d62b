package dev.nudge.schemas;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nudge.events.Context;
import java.io.IOException;
import java.net.ConnectException;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.common.utils.Utils;
import org.junit.jupiter.api.Test;

class NamedSerdesTest {
    private static final Context CONTEXT = new Context("c", "ørder-1", null, Map.of("x", 0.5), Map.of("city", "Oslo"));

    @Test
    void usesTheSerdesThatTheSettingsName() {
        EventSerdes named = with(
                Map.of("value.serializer", StandIn.class.getName(), "value.deserializer", StandIn.class.getName()));
        ProducerRecord<byte[], byte[]> record = named.record(Topic.CONTEXTS, CONTEXT);
        assertThat(named.read(Topic.CONTEXTS, record.headers(), record.value())).isEqualTo(CONTEXT);
        assertThat(record.headers().lastHeader(StandIn.HEADER).value())
                .asString()
                .isEqualTo("n.contexts true");

        assertThatThrownBy(() -> named.read(Topic.CONTEXTS, new RecordHeaders(), record.value()))
                .isInstanceOf(RegistryUnavailableException.class);
        assertThatThrownBy(() -> named.read(Topic.CONTEXTS, record.headers(), new byte[] {1}))
                .isInstanceOf(SerializationException.class);
        assertThatThrownBy(() -> with(Map.of("value.serializer", "no.Such", "value.deserializer", "no.Such")))
                .hasMessageContaining("class path");
    }

    @Test
    void aForbiddenSchemaIsTheRecordsFaultOnlyIfAKnownOneIsServed() {
        Map<String, String> settings = new HashMap<>(
                Map.of("value.serializer", StandIn.class.getName(), "value.deserializer", StandIn.class.getName()));
        Headers headers = new RecordHeaders().add(StandIn.HEADER, "forbidden".getBytes(UTF_8));
        settings.put("forbids", "forbidden");
        assertThatThrownBy(() -> with(settings).read(Topic.CONTEXTS, headers, new byte[1]))
                .isInstanceOf(SerializationException.class);
        settings.put("forbids", ".*");
        assertThatThrownBy(() -> with(settings).read(Topic.CONTEXTS, headers, new byte[1]))
                .isInstanceOf(RegistryUnavailableException.class);
    }

    private static final class RestClientException extends Exception {
        RestClientException() {
            super("Forbidden; error code: 403");
        }
    }

    /** Stands in for Confluent's serdes: it keeps the schema's id in a header, and wraps every failure alike. */
    public static final class StandIn implements Serializer<Context>, Deserializer<Context> {
        static final String HEADER = "stand-in";

        private Object specific;
        private String forbids;

        @Override
        public void configure(Map<String, ?> settings, boolean isKey) {
            forbids = String.valueOf(settings.get("forbids"));
            specific = settings.get("specific.avro.reader");
        }

        @Override
        public byte[] serialize(String topic, Headers headers, Context event) {
            headers.add(HEADER, (topic + " " + specific).getBytes(UTF_8));
            return serialize(topic, event);
        }

        @Override
        public byte[] serialize(String topic, Context event) {
            try {
                return Utils.toArray(event.toByteBuffer());
            } catch (IOException e) {
                throw new SerializationException(e);
            }
        }

        @Override
        public Context deserialize(String topic, Headers headers, byte[] value) {
            if (headers.lastHeader(HEADER) == null) {
                throw new SerializationException("Error retrieving Avro schema", new ConnectException());
            }
            if (new String(headers.lastHeader(HEADER).value(), UTF_8).matches(forbids)) {
                throw new SerializationException("Error retrieving Avro schema", new RestClientException());
            }
            return deserialize(topic, value);
        }

        @Override
        public Context deserialize(String topic, byte[] value) {
            try {
                return Context.fromByteBuffer(ByteBuffer.wrap(value));
            } catch (IOException e) {
                throw new SerializationException(e);
            }
        }

        @Override
        public void close() {}
    }

    private static EventSerdes with(Map<String, String> settings) {
        return new EventSerdes(settings, topic -> "n." + topic.suffix());
    }
}
