package dev.nudge.sim.load;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.nudge.cluster.Cluster;
import dev.nudge.cluster.Deployment;
import dev.nudge.cluster.Patience;
import dev.nudge.events.Context;
import dev.nudge.events.Reward;
import dev.nudge.schemas.DeadLetter;
import dev.nudge.schemas.EventSerdes;
import dev.nudge.schemas.RegistryUnavailableException;
import dev.nudge.schemas.Topic;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.errors.WakeupException;
import org.jspecify.annotations.Nullable;

/** Talks to the service through its topics. */
public final class KafkaTransport implements Transport {
    private final Deployment deployment;
    private final EventSerdes events;
    private final Producer<byte[], byte[]> producer;
    private final Consumer<byte[], byte[]> consumer;

    private @Nullable Listener listener;
    private @Nullable Thread reader;

    public KafkaTransport(Deployment deployment) {
        this.deployment = deployment;
        this.events = deployment.serdes();
        Cluster.requireReachable(deployment);
        this.producer = deployment.producer(Map.of(ProducerConfig.BATCH_SIZE_CONFIG, 64 << 10));
        this.consumer = deployment.consumer();
    }

    @Override
    public void open(Listener to) {
        listener = to;
        List<TopicPartition> partitions = Cluster.partitions(consumer, deployment.topic(Topic.RECOMMENDATIONS));
        partitions.addAll(Cluster.partitions(consumer, deployment.deadLetters()));
        consumer.assign(partitions);
        consumer.endOffsets(partitions).forEach(consumer::seek);
        for (Topic<?> topic : List.of(Topic.CONTEXTS, Topic.REWARDS, Topic.RECOMMENDATIONS)) {
            Patience.run(deployment, () -> events.register(topic));
            producer.partitionsFor(deployment.topic(topic));
        }
        reader = new Thread(() -> read(to), "nudge-agents");
        reader.start();
    }

    @Override
    public void send(Context context) {
        send(Topic.CONTEXTS, context);
    }

    @Override
    public void send(Reward reward) {
        send(Topic.REWARDS, reward);
    }

    @Override
    public void flush() {
        producer.flush();
    }

    private <T extends SpecificRecord> void send(Topic<T> topic, T event) {
        Future<?> unused = producer.send(events.record(topic, event), (metadata, failure) -> {
            if (failure != null) {
                requireNonNull(listener)
                        .failed(new LoadException("Kafka did not take an event: " + failure.getMessage()));
            }
        });
    }

    private void read(Listener to) {
        String deadLetters = deployment.deadLetters();
        try {
            while (true) {
                for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofSeconds(1))) {
                    if (record.topic().equals(deadLetters)) {
                        refused(record, to);
                    } else if (record.key() != null && to.awaits(new String(record.key(), UTF_8))) {
                        to.recommended(events.read(Topic.RECOMMENDATIONS, record.headers(), record.value()));
                    }
                }
            }
        } catch (WakeupException closing) {
            // The normal way out.
        } catch (RuntimeException e) {
            to.failed(e);
        }
    }

    /** An agent whose context went stale asks again. Any other refusal would meet every agent. */
    private void refused(ConsumerRecord<byte[], byte[]> record, Listener to) {
        DeadLetter letter = DeadLetter.of(record.headers());
        Context context;
        try {
            context = events.read(Topic.CONTEXTS, record.headers(), record.value());
        } catch (SerializationException | RegistryUnavailableException notOurs) {
            return;
        }
        if (!to.awaits(context.getEventId())) {
            return;
        }
        if (letter.code().equals(DeadLetter.Code.STALE_CONTEXT.name())) {
            send(context);
        } else {
            to.failed(new LoadException("the service refused a context (" + letter.code() + ": " + letter.message()
                    + "); give simulate the configuration that the service runs"));
        }
    }

    @Override
    public void close() {
        consumer.wakeup();
        try {
            if (reader != null) {
                reader.join();
            }
        } catch (InterruptedException e) {
            throw new InterruptException(e);
        }
        consumer.close(CloseOptions.timeout(Duration.ZERO));
        producer.close(Duration.ofSeconds(1));
    }
}
