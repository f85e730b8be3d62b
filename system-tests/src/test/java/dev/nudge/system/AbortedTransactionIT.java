package dev.nudge.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.nudge.cluster.Cluster;
import dev.nudge.streams.config.StreamsClients;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.internals.RecordCollector;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AbortedTransactionIT {
    private static final List<String> INPUTS = List.of("before", "aborts", "after");

    @Test
    void aTaskWhoseTransactionWasAbortedUnderItLosesNoOutput(@TempDir Path folder) {
        try (Shop shop = new Shop(folder, "unused: {items: [a, b], compensation: none}")) {
            String in = shop.name + ".in";
            String out = shop.name + ".out";
            Cluster.await(shop.own(shop.deployment().admin())
                    .createTopics(List.of(new NewTopic(in, 1, (short) 1), new NewTopic(out, 1, (short) 1)))
                    .all());
            INPUTS.forEach(text -> shop.send(new ProducerRecord<>(in, Utils.utf8(text))));

            AtomicBoolean aborted = new AtomicBoolean();
            Topology copy = new Topology()
                    .addSource("in", in)
                    .addProcessor("copy", () -> new AbortsOnce(aborted), "in")
                    .addSink("out", out, "copy");
            Properties settings = new Properties();
            settings.putAll(Map.of(
                    StreamsConfig.APPLICATION_ID_CONFIG, shop.name,
                    StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, shop.deployment().bootstrapServers(),
                    StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2,
                    StreamsConfig.DEFAULT_KEY_SERDE_CLASS_CONFIG, Serdes.StringSerde.class,
                    StreamsConfig.DEFAULT_VALUE_SERDE_CLASS_CONFIG, Serdes.StringSerde.class,
                    StreamsConfig.STATE_DIR_CONFIG, folder.resolve("state").toString()));
            shop.own(new KafkaStreams(copy, settings, new StreamsClients(shop.name)))
                    .start();

            List<String> copied = new ArrayList<>();
            await().atMost(Child.PATIENCE).until(() -> {
                copied.clear();
                shop.read(out, record -> copied.add(Utils.utf8(record.value())));
                return copied.contains("after");
            });
            assertThat(aborted).isTrue();
            assertThat(copied).isEqualTo(INPUTS);
        }
    }

    /** Aborts the thread's transaction with the call that Streams makes when it closes another task as corrupt. */
    private static final class AbortsOnce extends ContextualProcessor<String, String, String, String> {
        private final AtomicBoolean aborted;

        AbortsOnce(AtomicBoolean aborted) {
            this.aborted = aborted;
        }

        @Override
        public void process(org.apache.kafka.streams.processor.api.Record<String, String> record) {
            context().forward(record);
            if (record.value().equals("aborts") && !aborted.getAndSet(true)) {
                RecordCollector collector = ((RecordCollector.Supplier) context()).recordCollector();
                collector.flush();
                collector.closeDirty();
            }
        }
    }
}
