package dev.nudge.cli.bench;

import static java.util.Objects.requireNonNull;

import dev.nudge.cluster.Cluster;
import dev.nudge.cluster.Deployment;
import dev.nudge.cluster.KafkaUnavailableException;
import dev.nudge.events.Recommendation;
import dev.nudge.events.Reward;
import dev.nudge.schemas.EventSerdes;
import dev.nudge.schemas.Topic;
import dev.nudge.sim.load.Agents;
import dev.nudge.sim.load.Load;
import dev.nudge.sim.load.Population;
import dev.nudge.sim.load.RewardDelay;
import dev.nudge.sim.load.World;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.utils.Utils;

/** Writes contexts, and later the rewards of the decisions that they got. */
public final class BacklogWriter implements AutoCloseable {
    private final Agents agents;
    private final EventSerdes events;
    private final Producer<byte[], byte[]> producer;
    private final Consumer<byte[], byte[]> recommendations;
    private long round;

    public BacklogWriter(World world, Population population, Deployment deployment) {
        agents = new Agents(
                world, new Load(Long.MAX_VALUE, 1, 0, Duration.ZERO, 1, RewardDelay.NONE, 0, 0, 0, population), 1);
        events = deployment.serdes();
        producer = deployment.producer(
                Map.of(ProducerConfig.LINGER_MS_CONFIG, 20, ProducerConfig.BATCH_SIZE_CONFIG, 128 << 10));
        recommendations = deployment.consumer();
        recommendations.assign(Cluster.partitions(recommendations, deployment.topic(Topic.RECOMMENDATIONS)));
    }

    public void writeContexts(int count) {
        for (int i = 0; i < count; i++) {
            Future<?> unused = producer.send(
                    events.record(Topic.CONTEXTS, agents.visit(round++).context()));
        }
        producer.flush();
    }

    public void writeRewards(int count) {
        long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(10);
        for (int written = 0; written < count; ) {
            if (System.nanoTime() > deadline) {
                throw new KafkaUnavailableException("only " + written + " of " + count + " recommendations came");
            }
            for (ConsumerRecord<byte[], byte[]> record : recommendations.poll(Duration.ofSeconds(1))) {
                Recommendation recommendation = events.read(Topic.RECOMMENDATIONS, record.headers(), record.value());
                Reward reward = agents.answer(agents.visit(agents.round(recommendation.getEventId())), recommendation);
                Future<?> unused = producer.send(events.record(Topic.REWARDS, requireNonNull(reward)));
                written++;
            }
        }
        producer.flush();
    }

    /** Leaves the decisions so far unanswered. */
    public void skipRecommendations() {
        // The markers of the last commit may still be on their way to these partitions.
        Utils.sleep(500);
        recommendations.endOffsets(recommendations.assignment()).forEach(recommendations::seek);
    }

    @Override
    public void close() {
        producer.close(Duration.ZERO);
    }
}
