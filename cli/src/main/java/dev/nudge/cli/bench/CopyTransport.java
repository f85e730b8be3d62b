package dev.nudge.cli.bench;

import dev.nudge.bandit.Axis;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.cluster.Cluster;
import dev.nudge.cluster.Deployment;
import dev.nudge.events.Context;
import dev.nudge.events.Recommendation;
import dev.nudge.events.Reward;
import dev.nudge.schemas.EventSerdes;
import dev.nudge.schemas.Topic;
import dev.nudge.sim.load.KafkaTransport;
import dev.nudge.sim.load.Transport;
import dev.nudge.streams.decision.DecisionId;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.Consumer;

/** Lets the same agents time the copy job: the committed copy of a context stands in for its recommendation. */
final class CopyTransport implements Transport {
    private final KafkaTransport sender;
    private final EventSerdes events;
    private final Consumer<byte[], byte[]> copies;
    private final String topic;
    private final Map<String, Double> arm;
    private final ExecutorService reader = Executors.newSingleThreadExecutor();

    CopyTransport(Deployment deployment, Campaign campaign) {
        arm = campaign.arms().axes().stream().collect(Collectors.toMap(Axis::name, Axis::min));
        sender = new KafkaTransport(deployment);
        events = deployment.serdes();
        copies = deployment.consumer();
        topic = new Deployment(CopyJob.NAME, Map.of()).topic(Topic.CONTEXTS);
    }

    @Override
    public void open(Listener listener) {
        sender.open(listener);
        events.register(Topic.CONTEXTS);
        copies.assign(Cluster.partitions(copies, topic));
        copies.endOffsets(copies.assignment()).forEach(copies::seek);
        reader.execute(() -> {
            try (copies) {
                while (true) {
                    copies.poll(Duration.ofSeconds(1))
                            .forEach(record -> listener.recommended(
                                    standIn(events.read(Topic.CONTEXTS, record.headers(), record.value()))));
                }
            } catch (RuntimeException e) {
                listener.failed(e);
            }
        });
    }

    private Recommendation standIn(Context context) {
        Recommendation recommendation = new Recommendation();
        recommendation.setEventId(context.getEventId());
        recommendation.setDecisionId(new DecisionId(0, 0, 0, 0).toString());
        recommendation.setArm(arm);
        return recommendation;
    }

    @Override
    public void send(Context context) {
        sender.send(context);
    }

    @Override
    public void send(Reward reward) {
        sender.send(reward);
    }

    @Override
    public void flush() {
        sender.flush();
    }

    @Override
    public void close() {
        copies.wakeup();
        reader.shutdown();
        sender.close();
    }
}
