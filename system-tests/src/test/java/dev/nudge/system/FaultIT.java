package dev.nudge.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.nudge.cluster.GroupOffsets;
import dev.nudge.events.Context;
import dev.nudge.sandbox.Ports;
import dev.nudge.schemas.Topic;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.utils.Utils;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** Breaks real processes under load, then lets the audit judge the history. */
class FaultIT {
    private static final String TOPICS = "topics: {partitions: 4, replicas: 3}";
    private static final int CAP = 5;
    private static final List<String> CAMPAIGNS = List.of("capped", "free");
    /** Longer than a transaction may stay open, so that the producer is fenced. */
    private static final Duration PAST_THE_TIMEOUTS = Duration.ofSeconds(12);

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    Path folder;

    private final Map<Integer, Child> instances = new LinkedHashMap<>();
    private final List<Child> simulators = new ArrayList<>();
    private Shop shop;
    private Admin admin;
    private ThreeBrokers cluster;
    private int kills;
    private int budget;

    @AfterEach
    void stop() {
        try (ThreeBrokers unused = cluster) {
            shop.close();
        }
    }

    @Test
    void everyKindOfFaultOnce() throws Exception {
        start(75);
        everyKindOfFault();
        finish();
    }

    @Test
    @Tag("soak")
    void twentyKillsAndHalfAMillionDecisions() throws Exception {
        start(1_001);
        everyKindOfFault();
        while (kills < 20 || decisions() < 500_000) {
            long before = decisions();
            await().atMost(Child.PATIENCE)
                    .pollInterval(Duration.ofSeconds(1))
                    .until(() -> decisions() > before + 24_000);
            control(kills % 2 == 0 ? "pause" : "resume", "--campaign", "free");
            kill(kills % 3 == 0);
            apply(budget + 20);
        }
        finish();
    }

    private void everyKindOfFault() throws Exception {
        control("pause", "--campaign", "free");
        kill(false);
        control("resume", "--campaign", "free");
        // The budget grows between the faults, so that there are offers to make through all of them.
        apply(budget * 2);
        zombie();
        control("pause", "--campaign", "capped");
        kill(true);
        control("resume", "--campaign", "capped");
        apply(budget * 2);
        registryOutage();
        fault("an instance leaves", () -> instances.remove(oldest()).stop());
        fault("one broker of three is lost", cluster::killThird);
        fault("an instance joins", () -> join(Ports.free()));
        fault("the broker restarts", () -> cluster.startThird().awaitReady());
    }

    private void apply(int newBudget) {
        budget = newBudget;
        shop.configure(TOPICS, campaigns());
        control("apply");
    }

    private void start(int budgetInEuros) {
        budget = budgetInEuros;
        cluster = new ThreeBrokers(folder);
        shop = new Shop(folder, cluster.start(), TOPICS, campaigns());
        admin = shop.own(shop.deployment().admin());
        Stream.generate(Ports::free).limit(2).forEach(port -> instances.put(port, shop.spawn(port)));
        instances.values().forEach(Child::awaitReady);
        for (String campaign : CAMPAIGNS) {
            String flags =
                    "--rounds 100000000 --decline 0.1 --silent 0.1 --duplicate 0.1 --reward-delay exponential:1s --population 1000 --farmers 0.002 --spend --json";
            Stream<Object> command = Stream.of(
                    "simulate", "--config", shop.file, "--campaign", campaign, "--agents", budget > 1000 ? 2500 : 60);
            simulators.add(shop.own(Child.nudge(
                    folder,
                    Stream.concat(command, Stream.of(flags.split(" ", -1))).toArray())));
        }
    }

    private String campaigns() {
        return """
            capped:
              features: {x: {min: 0, max: 1}}
              arms: {a: {min: 0, max: 1}}
              reward: {window: 15s}
              policy: {type: uniform, horizon: 1000000}
              compensation: {currency: EUR, maxOffer: 0.50, budget: %d, perAgent: %d}
            free:
              features: {x: {min: 0, max: 1}}
              arms: {a: {min: 0, max: 1}}
              reward: {window: 15s, aggregation: sum, default: 0.5}
            """.formatted(budget, CAP);
    }

    /** An owner's command may go unconfirmed while a fault lasts, and is then given again. */
    private void control(String command, Object... args) {
        await().atMost(Child.PATIENCE).until(() -> shop.nudge(command, args).status() == 0);
    }

    private void kill(boolean deleteState) {
        int port = busiest();
        fault(deleteState ? "kill -9, and the state folder is deleted" : "kill -9", () -> {
            instances.remove(port).close();
            kills++;
            if (deleteState) {
                Utils.delete(shop.stateOf(port).toFile());
            }
            join(port);
        });
    }

    private void zombie() {
        Child sleeper = instances.get(busiest());
        fault("an instance is paused, and comes back as a zombie", () -> {
            sleeper.signal("STOP");
            Shop.awaitTime(Instant.now().plus(PAST_THE_TIMEOUTS));
            awaitProgress();
            sleeper.signal("CONT");
        });
    }

    /** Known schemas need no registry, so a context with a schema that no instance has seen makes it matter. */
    private void registryOutage() throws Exception {
        String newer = Topic.CONTEXTS.schema().toString().replace("A request for a decision.", "A newer schema.");
        int id = Ran.parse(new Api(cluster.registry().url())
                        .call(
                                "/subjects/" + shop.name + ".contexts-value/versions",
                                Ran.JSON.writeValueAsString(Map.of("schema", newer)))
                        .body())
                .get("id")
                .asInt();
        ProducerRecord<byte[], byte[]> record = shop.events()
                .record(Topic.CONTEXTS, new Context("free", "during-the-outage", null, Map.of("x", 0.5), Map.of()));
        ByteBuffer.wrap(record.value()).putInt(1, id);
        fault("the registry is down", () -> {
            cluster.registry().close();
            shop.send(record);
            await().atMost(Child.PATIENCE)
                    .until(() -> instances.values().stream()
                            .anyMatch(each -> each.errors().contains("Waiting: cannot use")));
            Shop.awaitTime(Instant.now().plus(PAST_THE_TIMEOUTS));
            cluster.startRegistry();
        });
    }

    private void join(int port) {
        instances.put(port, shop.spawn(port).awaitReady());
    }

    private void fault(String what, Fault fault) {
        awaitProgress();
        long open = api().awaitTotals("capped", totals -> totals.get("open").asLong() > 0)
                .get("open")
                .asLong();
        long unprocessed = await().atMost(Child.PATIENCE)
                .ignoreExceptions()
                .until(
                        () -> GroupOffsets.measure(
                                        admin,
                                        shop.deployment(),
                                        List.of(shop.name + ".contexts", shop.name + ".rewards"))
                                .lag(),
                        lag -> lag > 0);
        assertThat(simulators)
                .allSatisfy(simulator ->
                        assertThat(simulator.isAlive()).as(simulator.errors()).isTrue());
        System.out.printf(
                "%tT %s, with %d inputs in flight and %d decisions open%n",
                System.currentTimeMillis(), what, unprocessed, open);
        try {
            fault.inject();
        } catch (Exception e) {
            throw new IllegalStateException(what, e);
        }
        awaitProgress();
    }

    private void awaitProgress() {
        LongSupplier taken = () -> GroupOffsets.committed(admin, shop.deployment()).entrySet().stream()
                .filter(entry -> entry.getKey().topic().endsWith(".contexts"))
                .mapToLong(Map.Entry::getValue)
                .sum();
        long before = await().atMost(Child.PATIENCE).ignoreExceptions().until(taken::getAsLong, offsets -> true);
        await().atMost(Child.PATIENCE)
                .pollInterval(Duration.ofMillis(300))
                .ignoreExceptions()
                .until(() -> taken.getAsLong() > before + 500);
    }

    private void finish() {
        await().atMost(Child.PATIENCE)
                .until(() -> api().awaitTotals("capped", totals -> true)
                                .get("payableMicros")
                                .asLong()
                        >= 0.9e6 * budget);
        long recommended = 0;
        for (Child simulator : simulators) {
            recommended += simulator.stop().json().get("recommendations").asLong();
        }
        await().atMost(Child.PATIENCE)
                .until(() -> GroupOffsets.measure(admin, shop.deployment(), List.of(shop.name + ".contexts"))
                                .lag()
                        == 0);
        List<JsonNode> totals = CAMPAIGNS.stream()
                .map(campaign ->
                        api().awaitTotals(campaign, each -> each.get("open").asLong() == 0))
                .toList();
        ToLongFunction<String> sum =
                key -> totals.stream().mapToLong(each -> each.get(key).asLong()).sum();

        JsonNode audit = shop.cleanAudit();
        System.out.println(kills + " kills; audit " + audit);
        assertThat(audit.get("open").asLong()).isZero();
        assertThat(audit.get("pending").asLong()).isZero();
        assertThat(audit.get("repeats").asLong()).isPositive();
        assertThat(audit.get("voidMicros").asLong()).isPositive();
        assertThat(audit.get("decisions").asLong())
                .isGreaterThanOrEqualTo(recommended)
                .isEqualTo(sum.applyAsLong("decisions"));
        assertThat(audit.get("payableMicros").asLong()).isEqualTo(sum.applyAsLong("payableMicros"));
        assertThat(totals.get(0).get("payableMicros").asLong()).isLessThanOrEqualTo(budget * 1_000_000L);
        assertThat(CAMPAIGNS.stream().mapToLong(api()::learnedRewards).sum())
                .isEqualTo(audit.get("learned").asLong());
        String today = LocalDate.now(ZoneOffset.UTC).toString();
        assertThat(shop.nudge("statement", "--from", "2020-01-01", "--to", today, "--json")
                        .succeeded()
                        .json()
                        .get("rows")
                        .valueStream()
                        .filter(row -> row.get("campaign").asText().equals("capped")
                                && row.get("agentId").asText().contains("farmer"))
                        .map(row -> row.get("amountMicros").asLong()))
                .as("what each farmer is owed")
                .hasSize(2)
                .allMatch(micros -> micros >= 0.9e6 * CAP && micros <= 1e6 * CAP);
        JsonNode deadLetters = api().get("/internal/status").get("deadLetters");
        System.out.println("dead letters " + deadLetters);
        assertThat(deadLetters.get("STALE_CONTEXT").asLong()
                        + deadLetters.get("UNKNOWN_DECISION").asLong())
                .as("a fault can only make a record late")
                .isEqualTo(audit.get("deadLetters").asLong());
        assertThat(instances.values())
                .allSatisfy(instance ->
                        assertThat(instance.isAlive()).as(instance.errors()).isTrue());
    }

    private long decisions() {
        return CAMPAIGNS.stream()
                .mapToLong(campaign -> api().awaitTotals(campaign, totals -> true)
                        .get("decisions")
                        .asLong())
                .sum();
    }

    /** The instance with the most cells. Killing one that is still warming up would prove nothing. */
    private int busiest() {
        api().awaitTotals("capped", totals -> true);
        String address = api().get("/internal/status").get("instances").properties().stream()
                .max(Comparator.comparingInt(instance -> instance.getValue().size()))
                .orElseThrow()
                .getKey();
        return Integer.parseInt(address.substring(address.indexOf(':') + 1));
    }

    private int oldest() {
        return instances.keySet().iterator().next();
    }

    private Api api() {
        return new Api("http://127.0.0.1:" + oldest());
    }

    private interface Fault {
        void inject() throws Exception;
    }
}
