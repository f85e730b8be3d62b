package dev.nudge.cli.bench;

import dev.nudge.cluster.Cluster;
import dev.nudge.cluster.Deployment;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.config.ServiceConfig;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;

/** Copies both input topics byte for byte, exactly once, with large batches and the default 100 ms commits. */
final class CopyJob implements AutoCloseable {
    static final String NAME = "copy";

    private final Deployment job;
    private final List<String> inputs;
    private final Admin admin;
    private final KafkaStreams streams;
    private volatile long firstRecordAt;

    CopyJob(ServiceConfig config, String threads, Admin admin) {
        this.admin = admin;
        Deployment source = config.deployment();
        job = new Deployment(NAME, source.kafka());
        inputs = List.of(source.topic(Topic.CONTEXTS), source.topic(Topic.REWARDS));
        StreamsBuilder builder = new StreamsBuilder();
        for (Topic<?> topic : List.of(Topic.CONTEXTS, Topic.REWARDS)) {
            Cluster.await(admin.createTopics(List.of(new NewTopic(job.topic(topic), config.partitions(), (short) 1)))
                    .all());
            builder.stream(source.topic(topic))
                    .peek((key, value) -> noteFirstRecord())
                    .to(job.topic(topic));
        }
        Properties settings = new Properties();
        settings.putAll(source.kafka());
        settings.putAll(Map.of(
                StreamsConfig.APPLICATION_ID_CONFIG,
                NAME,
                StreamsConfig.PROCESSING_GUARANTEE_CONFIG,
                StreamsConfig.EXACTLY_ONCE_V2,
                StreamsConfig.NUM_STREAM_THREADS_CONFIG,
                threads,
                StreamsConfig.DEFAULT_KEY_SERDE_CLASS_CONFIG,
                Serdes.ByteArraySerde.class,
                StreamsConfig.DEFAULT_VALUE_SERDE_CLASS_CONFIG,
                Serdes.ByteArraySerde.class,
                ProducerConfig.BATCH_SIZE_CONFIG,
                256 << 10));
        streams = new KafkaStreams(builder.build(), settings);
        streams.pause();
        streams.start();
    }

    private void noteFirstRecord() {
        if (firstRecordAt == 0) {
            firstRecordAt = System.nanoTime();
        }
    }

    /** Its clock starts at its first record, so waking up costs it nothing. It is paused again afterwards. */
    double drain() {
        firstRecordAt = 0;
        resume();
        Committed.await(admin, job, inputs, 0);
        double seconds = (System.nanoTime() - firstRecordAt) / 1e9;
        streams.pause();
        return seconds;
    }

    void resume() {
        streams.resume();
    }

    @Override
    public void close() {
        streams.close(Duration.ofSeconds(10));
    }
}
