package dev.nudge.system;

import static org.awaitility.Awaitility.await;

import dev.nudge.cluster.Cluster;
import dev.nudge.events.Context;
import dev.nudge.events.Recommendation;
import dev.nudge.events.Reward;
import dev.nudge.schemas.Topic;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Future;
import java.util.function.BiFunction;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.Producer;

/** A test's own customers, who ask over Kafka a hundred at a time and all answer. */
record Customers(Shop shop, String campaign) {
    private static final int AT_A_TIME = 100;

    /**
     * @param describe fills in a new context
     * @param rating null declines
     */
    List<Recommendation> visit(
            int customers,
            java.util.function.Consumer<Context> describe,
            BiFunction<Context, Recommendation, Double> rating) {
        List<Recommendation> decisions = new ArrayList<>();
        Map<String, Context> waiting = new HashMap<>();
        try (Consumer<byte[], byte[]> consumer = shop.deployment().consumer();
                Producer<byte[], byte[]> producer = shop.deployment().producer(Map.of())) {
            consumer.assign(Cluster.partitions(consumer, shop.deployment().topic(Topic.RECOMMENDATIONS)));
            consumer.endOffsets(consumer.assignment()).forEach(consumer::seek);
            await().atMost(Child.PATIENCE)
                    .pollInSameThread()
                    .pollInterval(Duration.ofMillis(1))
                    .until(() -> {
                        while (waiting.size() < AT_A_TIME && decisions.size() + waiting.size() < customers) {
                            Context context = new Context(
                                    campaign,
                                    UUID.randomUUID().toString(),
                                    "customer-" + (decisions.size() + waiting.size()),
                                    Map.of(),
                                    Map.of());
                            describe.accept(context);
                            waiting.put(context.getEventId(), context);
                            Future<?> unused = producer.send(shop.events().record(Topic.CONTEXTS, context));
                        }
                        for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofMillis(100))) {
                            Recommendation decision =
                                    shop.events().read(Topic.RECOMMENDATIONS, record.headers(), record.value());
                            Double reward = rating.apply(waiting.remove(decision.getEventId()), decision);
                            Future<?> unused = producer.send(shop.events()
                                    .record(
                                            Topic.REWARDS,
                                            new Reward(decision.getDecisionId(), reward != null, reward, null)));
                            decisions.add(decision);
                        }
                        return decisions.size() == customers;
                    });
        }
        return decisions;
    }
}
