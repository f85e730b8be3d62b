package dev.nudge.streams.http.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nudge.bandit.campaign.Cell;
import dev.nudge.cluster.Cluster;
import dev.nudge.cluster.Deployment;
import dev.nudge.events.Context;
import dev.nudge.events.Recommendation;
import dev.nudge.schemas.DeadLetter;
import dev.nudge.schemas.EventSerdes;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.decision.DecisionMaker;
import dev.nudge.streams.http.response.HttpProblem;
import dev.nudge.streams.messaging.HopMessage;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Utils;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Hands committed recommendations and refusals to the requests that wait for them. It reads one partition of the replies topic.
 * Where there is no such topic, it reads all recommendations and dead letters. It reads only while requests are coming.
 */
final class PendingReplies implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(PendingReplies.class);
    private static final long IDLE_NANOS = TimeUnit.MINUTES.toNanos(1);

    /** For the refusals that a context can meet once the gateway has checked it. */
    private static final Map<String, Integer> STATUSES = Map.of(
            DeadLetter.Code.BAD_CONTEXT.name(),
            400,
            DeadLetter.Code.UNKNOWN_CAMPAIGN.name(),
            404,
            DeadLetter.Code.STALE_CONTEXT.name(),
            503);

    private record Waiter(Context context, String cell, CompletableFuture<Recommendation> reply) {}

    private final Deployment deployment;
    private final int address;
    private final EventSerdes events;
    private final Consumer<byte[], byte[]> consumer;
    private final Map<String, List<Waiter>> byEventId = new HashMap<>();
    private final Thread thread = new Thread(this::run, "nudge-replies");

    private CompletableFuture<Boolean> following = new CompletableFuture<>();
    private long askedAt;
    private volatile boolean closed;

    /** @param address a partition of the replies topic, or {@link HopMessage.Source#NOBODY} */
    PendingReplies(Deployment deployment, int address, EventSerdes events) {
        this.deployment = deployment;
        this.address = address;
        this.events = events;
        // It must learn of an added partition soon after the pipeline does.
        this.consumer =
                deployment.with(Map.of("consumer.metadata.max.age.ms", "2000")).consumer();
        thread.start();
    }

    /**
     * Completes {@code reply} with the context's recommendation, unless something else completes it first.
     *
     * @return completes when the context may be sent, which is once its recommendation cannot be missed
     */
    synchronized CompletableFuture<Boolean> expect(
            Context context, Cell cell, CompletableFuture<Recommendation> reply) {
        Waiter waiter = new Waiter(context, cell.id(), reply);
        byEventId
                .computeIfAbsent(context.getEventId(), id -> new ArrayList<>(1))
                .add(waiter);
        Future<?> unused = reply.whenComplete((answer, failure) -> forget(context.getEventId(), waiter));
        if (closed) {
            reply.completeExceptionally(HttpProblem.stopping());
        }
        askedAt = System.nanoTime();
        notifyAll();
        return following;
    }

    private synchronized void forget(String eventId, Waiter waiter) {
        List<Waiter> waiters = byEventId.get(eventId);
        if (waiters != null && waiters.remove(waiter) && waiters.isEmpty()) {
            byEventId.remove(eventId);
        }
    }

    private synchronized List<Waiter> waiting(String eventId) {
        return List.copyOf(byEventId.getOrDefault(eventId, List.of()));
    }

    private synchronized CompletableFuture<Boolean> awaitRequest() throws InterruptedException {
        while (byEventId.isEmpty() && !closed) {
            wait();
        }
        return following;
    }

    private synchronized boolean stopIfIdle() {
        boolean idle = byEventId.isEmpty() && System.nanoTime() - askedAt > IDLE_NANOS;
        if (idle) {
            following = new CompletableFuture<>();
        }
        return idle;
    }

    private void run() {
        try (consumer) {
            while (!closed) {
                follow(awaitRequest());
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void follow(CompletableFuture<Boolean> positioned) {
        try {
            if (!positioned.isDone()) {
                consumer.assign(partitions());
                consumer.endOffsets(consumer.assignment()).forEach(consumer::seek);
                positioned.complete(true);
            }
            while (!closed && !stopIfIdle()) {
                consumer.poll(Duration.ofSeconds(1)).forEach(this::deliver);
                List<TopicPartition> partitions = partitions();
                if (partitions.size() > consumer.assignment().size()) {
                    // The new ones are read from their start.
                    consumer.assign(partitions);
                }
            }
        } catch (RuntimeException e) {
            if (!closed) {
                LOG.warn("Cannot read recommendations for waiting requests: {}", e.toString());
                Utils.sleep(500);
            }
        }
    }

    private List<TopicPartition> partitions() {
        if (address != HopMessage.Source.NOBODY) {
            return List.of(new TopicPartition(deployment.replies(), address));
        }
        return Stream.of(deployment.topic(Topic.RECOMMENDATIONS), deployment.deadLetters())
                .flatMap(name -> Cluster.partitions(consumer, name).stream())
                .toList();
    }

    private void deliver(ConsumerRecord<byte[], byte[]> record) {
        DeadLetter letter = DeadLetter.of(record.headers());
        if (!letter.code().isEmpty()) {
            refuse(letter, record);
        } else if (address != HopMessage.Source.NOBODY
                || (record.key() != null
                        && !waiting(new String(record.key(), UTF_8)).isEmpty())) {
            Recommendation recommendation = events.read(Topic.RECOMMENDATIONS, record.headers(), record.value());
            waiting(recommendation.getEventId()).stream()
                    .filter(w -> w.context().getCampaign().equals(recommendation.getCampaign())
                            && w.cell().equals(recommendation.getCell())
                            && Objects.equals(w.context().getAgentId(), recommendation.getAgentId()))
                    .forEach(waiter -> waiter.reply().complete(recommendation));
        }
    }

    private void refuse(DeadLetter letter, ConsumerRecord<byte[], byte[]> record) {
        Integer status =
                letter.message().equals(DecisionMaker.OTHER_AGENT) ? Integer.valueOf(409) : STATUSES.get(letter.code());
        if (status != null) {
            Context refused = events.read(Topic.CONTEXTS, record.headers(), record.value());
            waiting(refused.getEventId()).stream()
                    .filter(waiter -> waiter.context().equals(refused))
                    .forEach(waiter -> waiter.reply().completeExceptionally(new HttpProblem(status, letter.message())));
        }
    }

    @Override
    public synchronized void close() {
        closed = true;
        consumer.wakeup();
        notifyAll();
        byEventId.values().stream()
                .flatMap(List::stream)
                .toList()
                .forEach(waiter -> waiter.reply().completeExceptionally(HttpProblem.stopping()));
    }
}
