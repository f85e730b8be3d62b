package dev.nudge.streams.http.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nudge.bandit.campaign.Cell;
import dev.nudge.cluster.Deployment;
import dev.nudge.events.Context;
import dev.nudge.events.Recommendation;
import dev.nudge.events.Reward;
import dev.nudge.schemas.EventSerdes;
import dev.nudge.schemas.Limits;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.decision.InputRouter;
import dev.nudge.streams.http.response.HttpProblem;
import dev.nudge.streams.messaging.HopMessage;
import dev.nudge.streams.messaging.ReturnAddress;
import dev.nudge.streams.monitoring.Health;
import dev.nudge.streams.settings.Campaigns;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.IntSupplier;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.producer.Callback;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/** Puts requests on the input topics, as any client would, so that every promise holds for them too. */
public final class Gateway implements AutoCloseable {
    public static final int MAX_WAITING = 2048;

    private static final int TIMEOUT_SECONDS = 10;

    /** For the key and the headers, which count toward the limit of a record. */
    private static final int HEADER_ROOM = 32;
    /** The time of the append decides, so only a reward that is clearly late is refused here. */
    private static final long CLOCK_SLACK_MILLIS = 2000;

    private final InputRouter router;
    private final EventSerdes events;
    private final Health health;
    private final Producer<byte[], byte[]> producer;
    private final Deployment deployment;
    private final IntSupplier address;
    private final Map<Integer, PendingReplies> replies = new HashMap<>();
    private boolean closed;
    private final Semaphore room = new Semaphore(MAX_WAITING);

    /** @param address gives the partition of the replies topic that this instance reads now */
    public Gateway(Deployment deployment, Campaigns campaigns, EventSerdes events, Health health, IntSupplier address) {
        this.deployment = deployment;
        this.address = address;
        this.router = new InputRouter(campaigns);
        this.events = events;
        this.health = health;
        // These override the user's settings. A context that arrived long after its caller gave up would only tie up
        // money.
        this.producer = deployment
                .with(Map.of(
                        "producer.linger.ms",
                        "5",
                        "producer.max.block.ms",
                        "2000",
                        "producer.request.timeout.ms",
                        "5000",
                        "producer.delivery.timeout.ms",
                        String.valueOf(1000 * TIMEOUT_SECONDS)))
                .producer(Map.of());
    }

    public CompletableFuture<Recommendation> decide(Context context) {
        Cell cell =
                router.route(context, health.clock().milliseconds()).snapped().cell();
        ProducerRecord<byte[], byte[]> record = record(Topic.CONTEXTS, null, context);
        int replyTo = address.getAsInt();
        if (replyTo != HopMessage.Source.NOBODY) {
            ReturnAddress.write(record.headers(), replyTo);
        }
        PendingReplies reader = replies(replyTo);
        CompletableFuture<Recommendation> reply = admit();
        Future<?> unused = reader.expect(context, cell, reply).thenRun(() -> send(record, reply, () -> {}));
        return reply;
    }

    /** The address changes when instances come and go, and requests that wait at the old one are still answered there. */
    private synchronized PendingReplies replies(int replyTo) {
        if (closed) {
            throw HttpProblem.stopping();
        }
        return replies.computeIfAbsent(replyTo, missing -> new PendingReplies(deployment, replyTo, events));
    }

    public CompletableFuture<Boolean> reward(Reward reward) {
        long expiresAt = router.route(reward).expiresAt();
        if (health.clock().milliseconds() > expiresAt + CLOCK_SLACK_MILLIS) {
            throw new HttpProblem(400, "the window of this decisionId ended at " + Instant.ofEpochMilli(expiresAt));
        }
        // The key keeps one decision's answers in order, so that the first to be sent is the one that is final.
        ProducerRecord<byte[], byte[]> record =
                record(Topic.REWARDS, reward.getDecisionId().getBytes(UTF_8), reward);
        CompletableFuture<Boolean> held = admit();
        send(record, held, () -> held.complete(true));
        return held;
    }

    public int waiting() {
        return MAX_WAITING - room.availablePermits();
    }

    /** Refuses a request at once if Kafka is down or too many are waiting. */
    private <T> CompletableFuture<T> admit() {
        String reason = health.notServing();
        if (reason != null || !room.tryAcquire()) {
            throw new HttpProblem(
                    503,
                    (reason == null ? MAX_WAITING + " requests are waiting already" : reason)
                            + "; send the same request again");
        }
        CompletableFuture<T> answer = new CompletableFuture<T>().orTimeout(TIMEOUT_SECONDS, TimeUnit.SECONDS);
        Future<?> unused = answer.whenComplete((result, failure) -> room.release());
        return answer;
    }

    private <T extends SpecificRecord> ProducerRecord<byte[], byte[]> record(
            Topic<T> topic, byte @Nullable [] key, T event) {
        ProducerRecord<byte[], byte[]> record = events.record(topic, event);
        if (record.value().length + HEADER_ROOM > Limits.RECORD_BYTES) {
            throw new HttpProblem(413, "as an event this is larger than " + Limits.RECORD_BYTES + " bytes");
        }
        return new ProducerRecord<>(record.topic(), null, null, key, record.value(), record.headers());
    }

    private void send(ProducerRecord<byte[], byte[]> record, CompletableFuture<?> answer, Runnable onHeld) {
        if (answer.isDone()) {
            return;
        }
        Callback done = (metadata, failure) -> {
            if (failure == null) {
                onHeld.run();
            } else {
                answer.completeExceptionally(new HttpProblem(
                        503,
                        "Kafka did not take the event (" + failure.getMessage() + "); send the same request again"));
            }
        };
        try {
            Future<?> unused = producer.send(record, done);
        } catch (IllegalStateException | KafkaException closedOrBroken) {
            done.onCompletion(null, closedOrBroken);
        }
    }

    @Override
    public synchronized void close() {
        closed = true;
        replies.values().forEach(PendingReplies::close);
        producer.close(Duration.ofSeconds(1));
    }
}
