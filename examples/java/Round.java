import dev.nudge.events.Compensation;
import dev.nudge.events.CompensationStatus;
import dev.nudge.events.Context;
import dev.nudge.events.Recommendation;
import dev.nudge.events.Reward;
import dev.nudge.schemas.EventDeserializer;
import dev.nudge.schemas.EventSerializer;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.UUID;
import java.util.function.Predicate;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;

/**
 * One round over Kafka with Nudge's serdes: context, recommendation, reward, payment. With the service running
 * examples/delivery.yaml, from the distribution: {@code java -cp 'lib/*' examples/java/Round.java}
 */
public class Round {
    static final String NAME = System.getenv().getOrDefault("NAME", "shop");
    static final Map<String, Object> SETTINGS = Map.of(
            "bootstrap.servers",
            System.getenv().getOrDefault("KAFKA", "localhost:9092"),
            "schema.registry.url",
            System.getenv().getOrDefault("REGISTRY", "http://localhost:8081"),
            "key.serializer",
            StringSerializer.class,
            "value.serializer",
            EventSerializer.class,
            // Without this, a consumer also sees offers that a crash rolled back.
            "isolation.level",
            "read_committed");

    public static void main(String[] args) throws Exception {
        try (var producer = new KafkaProducer<String, SpecificRecord>(SETTINGS);
                var recommendations = follow("recommendations", Recommendation.class);
                var compensations = follow("compensations", Compensation.class)) {
            // Each run is a new customer, because one who has reached the cap of perAgent gets no more coupons.
            String agentId = "customer-" + UUID.randomUUID().toString().substring(0, 8);

            // Only trying a slot that looks worse than another needs a coupon, so most rounds are unpaid.
            for (int round = 0; round < 1000; round++) {
                Context context = Context.newBuilder()
                        .setCampaign("delivery")
                        .setEventId(UUID.randomUUID().toString())
                        .setAgentId(agentId)
                        .setFeatures(Map.of("distance_km", 25.0))
                        .setSegments(Map.of("city", "Oslo"))
                        .build();
                producer.send(new ProducerRecord<>(NAME + ".contexts", context)).get();
                Recommendation decision =
                        waitFor(recommendations, r -> r.getEventId().equals(context.getEventId()));
                String id = decision.getDecisionId();
                double hour = decision.getArm().get("hour");
                System.out.println("deliver at " + hour + ", with a coupon of " + decision.getOfferMicros() / 1e6);

                Reward reward = Reward.newBuilder()
                        .setDecisionId(id)
                        .setAccepted(true)
                        .setReward(5 - Math.abs(hour - 18) / 3)
                        .build();
                producer.send(new ProducerRecord<>(NAME + ".rewards", reward)).get();
                if (decision.getOfferMicros() > 0) {
                    Compensation payment = waitFor(
                            compensations,
                            c -> c.getDecisionId().equals(id) && c.getStatus() == CompensationStatus.PAYABLE);
                    System.out.println("PAYABLE " + payment.getAmountMicros() + " micros to " + payment.getAgentId()
                            + " for " + id);
                    return;
                }
            }
        }
    }

    static <T extends SpecificRecord> KafkaConsumer<String, T> follow(String suffix, Class<T> type) {
        var events = new EventDeserializer<>(type);
        events.configure(SETTINGS, false);
        var consumer = new KafkaConsumer<>(SETTINGS, new StringDeserializer(), events);
        consumer.assign(consumer.partitionsFor(NAME + "." + suffix).stream()
                .map(partition -> new TopicPartition(partition.topic(), partition.partition()))
                .toList());
        consumer.endOffsets(consumer.assignment()).forEach(consumer::seek);
        return consumer;
    }

    static <T> T waitFor(KafkaConsumer<String, T> consumer, Predicate<T> wanted) {
        for (Instant deadline = Instant.now().plusSeconds(30); Instant.now().isBefore(deadline); ) {
            for (var record : consumer.poll(Duration.ofSeconds(1))) {
                if (wanted.test(record.value())) {
                    return record.value();
                }
            }
        }
        throw new IllegalStateException("no answer in 30 seconds; is nudge run running?");
    }
}
