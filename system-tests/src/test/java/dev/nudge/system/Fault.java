package dev.nudge.system;

import static org.awaitility.Awaitility.await;

import dev.nudge.cluster.Cluster;
import dev.nudge.events.Context;
import dev.nudge.schemas.Topic;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.IntSupplier;
import java.util.function.LongSupplier;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.utils.Utils;

/** What can go wrong under a {@link FaultRig}. Each is mended before it returns. */
enum Fault {
    KILL,
    KILL_AND_LOSE_STATE,
    STOP_AND_START,
    ZOMBIE,
    REGISTRY_DOWN,
    BROKER_LOST,
    CUT_FROM_BROKERS,
    CUT_FROM_COORDINATOR,
    REQUESTS_LOST,
    REPLIES_LOST,
    COMMIT_REPLIES_LOST,
    SLOW_LINK,
    CUT_FROM_PEERS,
    CLOCK_JUMPS;

    /** @param length how long a fault lasts that does not end by itself */
    void inject(FaultRig rig, FaultRig.Instance victim, Duration length, Random random) throws IOException {
        List<Link> links = rig.cluster.linksOf(victim.number());
        switch (this) {
            case KILL, KILL_AND_LOSE_STATE -> {
                rig.process(victim).close();
                if (this == KILL_AND_LOSE_STATE) {
                    Utils.delete(rig.shop.stateOf(victim.port()).toFile());
                }
                rig.spawn(victim).awaitReady();
            }
            case STOP_AND_START -> {
                rig.process(victim).stop();
                rig.spawn(victim).awaitReady();
            }
            case ZOMBIE -> {
                rig.process(victim).signal("STOP");
                last(length);
                rig.process(victim).signal("CONT");
            }
            case REGISTRY_DOWN -> registryOutage(rig, length);
            case BROKER_LOST -> {
                rig.cluster.killThird();
                rig.awaitProgress();
                rig.cluster.startThird().awaitReady();
            }
            case CUT_FROM_BROKERS -> set(links, Link.State.CUT, () -> last(length));
            case CUT_FROM_COORDINATOR ->
                set(List.of(links.get(coordinator(rig) - 1)), Link.State.CUT, () -> last(length));
            case REQUESTS_LOST -> set(links, Link.State.CUT_OUTWARD, () -> last(length));
            case REPLIES_LOST -> set(links, Link.State.CUT_BACKWARD, () -> last(length));
            case SLOW_LINK -> set(links, Link.State.SLOW, () -> last(length));
            case COMMIT_REPLIES_LOST -> {
                IntSupplier lost =
                        () -> links.stream().mapToInt(Link::lostReplies).sum();
                int before = lost.getAsInt();
                set(
                        links,
                        Link.State.LOSES_COMMIT_REPLIES,
                        () -> await().atMost(Child.PATIENCE).until(() -> lost.getAsInt() >= before + 5));
            }
            case CUT_FROM_PEERS ->
                set(rig.instances.stream().map(FaultRig.Instance::fromPeers).toList(), Link.State.CUT, () -> {
                    // Queries are then partial, and decisions go on, since they pass through Kafka.
                    victim.api()
                            .decide(
                                    "capped",
                                    "{\"eventId\": \"cut-" + random.nextLong() + "\", \"features\": {\"x\": 0.5}}");
                    last(length);
                });
            case CLOCK_JUMPS -> {
                // One of the two jumps is backward, after which an instance makes its Kafka clients anew.
                LongSupplier restarts = () -> rig.process(victim)
                        .errors()
                        .lines()
                        .filter(line -> line.contains("clock was set back"))
                        .count();
                long before = restarts.getAsLong();
                for (String offset : random.nextBoolean() ? List.of("+2h", "+0") : List.of("-2h", "+0")) {
                    WrongClock.set(victim.clock(), offset);
                    last(Duration.ofSeconds(2));
                    rig.awaitProgress();
                }
                await().atMost(Child.PATIENCE)
                        .until(() ->
                                restarts.getAsLong() > before && victim.api().status("/health/ready") == 200);
            }
        }
    }

    private static void set(List<Link> links, Link.State state, Runnable meanwhile) {
        links.forEach(link -> link.set(state));
        try {
            meanwhile.run();
        } finally {
            links.forEach(link -> link.set(Link.State.WHOLE));
        }
    }

    private static void last(Duration length) {
        Shop.awaitTime(Instant.now().plus(length));
    }

    private static int coordinator(FaultRig rig) {
        return Cluster.await(
                        rig.admin.describeConsumerGroups(List.of(rig.shop.name)).all())
                .get(rig.shop.name)
                .coordinator()
                .id();
    }

    /** Known schemas need no registry, so a context with a schema that no instance has seen makes it matter. */
    private static void registryOutage(FaultRig rig, Duration length) throws IOException {
        String unique = UUID.randomUUID().toString();
        String newer = Topic.CONTEXTS.schema().toString().replace("A request for a decision.", unique);
        int id = Ran.parse(new Api(rig.cluster.registry().url())
                        .call(
                                "/subjects/" + rig.shop.name + ".contexts-value/versions",
                                Ran.JSON.writeValueAsString(Map.of("schema", newer)))
                        .body())
                .get("id")
                .asInt();
        ProducerRecord<byte[], byte[]> record = rig.shop
                .events()
                .record(Topic.CONTEXTS, new Context("capped", unique, null, Map.of("x", 0.5), Map.of()));
        ByteBuffer.wrap(record.value()).putInt(1, id);
        Function<String, Long> lines = words -> rig.instances.stream()
                .flatMap(each -> rig.process(each).errors().lines())
                .filter(line -> line.contains(words))
                .count();
        long outages = lines.apply("Waiting: cannot use");
        long ends = lines.apply("Registry answers again");
        rig.cluster.registry().close();
        rig.shop.send(record);
        await().atMost(Child.PATIENCE).until(() -> lines.apply("Waiting: cannot use") > outages);
        last(length);
        rig.cluster.startRegistry();
        await().atMost(Child.PATIENCE).until(() -> lines.apply("Registry answers again") > ends);
    }
}
