package dev.nudge.system;

import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.nudge.cli.Nudge;
import dev.nudge.sandbox.Ports;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;

/** A deployment of two instances on three brokers, under messy traffic over Kafka and HTTP, with every feature on. */
final class FaultRig implements AutoCloseable {
    static final int CAP = 5;
    static final List<String> CAMPAIGNS = List.of("capped", "shared");

    private static final String SETTINGS =
            "topics: {partitions: 4, replicas: 3}\nhttp: {advertised: '${ADVERTISED:-}'}";

    /** @param fromPeers how the other instance reaches its port */
    record Instance(int number, int port, Link fromPeers, Path clock) {
        Api api() {
            return new Api(port);
        }
    }

    final ThreeBrokers cluster;
    final Shop shop;
    final Admin admin;
    final List<Instance> instances = new ArrayList<>();
    final List<Child> simulators = new ArrayList<>();
    final boolean hasWrongClocks = Child.find("faketime").isPresent();
    int budget;
    int shards = 2;

    private final Map<Instance, Child> processes = new HashMap<>();

    FaultRig(Path folder, int budget) throws IOException {
        this.budget = budget;
        cluster = new ThreeBrokers(folder);
        cluster.start();
        shop = new Shop(
                folder,
                Map.of(
                        "bootstrap.servers",
                        "${KAFKA:-" + cluster.servers() + "}",
                        "schema.registry.url",
                        cluster.registry().url(),
                        "transaction.timeout.ms",
                        "6000"),
                SETTINGS,
                campaigns());
        admin = shop.own(shop.deployment().admin());
        for (int number = 0; number < ThreeBrokers.INSTANCES; number++) {
            int port = Ports.free();
            instances.add(new Instance(
                    number,
                    port,
                    shop.own(new Link(port, false)),
                    WrongClock.set(folder.resolve("clock-" + number), "+0")));
        }
    }

    void start() {
        instances.stream().map(this::spawn).toList().forEach(Child::awaitReady);
        simulate("capped");
        simulate("shared", "--http", instances.get(0).api().url());
    }

    private void simulate(Object... campaignAndFlags) {
        String flags =
                "--rounds 100000000 --agents 50 --decline 0.1 --silent 0.1 --duplicate 0.1 --reward-delay exponential:1s --population 300 --farmers 0.005 --spend --json";
        simulators.add(shop.own(Child.nudge(
                shop.folder,
                Stream.of(
                                Stream.of("simulate", "--config", shop.file, "--campaign"),
                                Stream.of(campaignAndFlags),
                                Stream.of(flags.split(" ", -1)))
                        .flatMap(part -> part)
                        .toArray())));
    }

    private String campaigns() {
        return """
                capped:
                  features: {x: {min: 0, max: 1}}
                  arms: {a: {min: 0, max: 1}}
                  reward: {window: 15s}
                  policy: {type: uniform, horizon: 1000000}
                  compensation: {currency: EUR, maxOffer: 0.50, budget: %d, perAgent: %d}
                shared:
                  features: {x: {min: 0, max: 1}}
                  segments: {city: [Oslo, Bergen]}
                  arms: {a: {min: 0, max: 1}}
                  reward: {window: 15s, aggregation: sum, default: 0.5}
                  policy: {shards: %d, random: 0.05}
                  control: {share: 0.2, arm: {a: 0.5}}
                  compensation: {currency: EUR, maxOffer: 0.50, budget: 100, period: month, pacing: even, perAgent: 1}
                """.formatted(budget, CAP, shards);
    }

    Child spawn(Instance instance) {
        Map<String, String> environment =
                new HashMap<>(hasWrongClocks ? WrongClock.following(instance.clock()) : Map.of());
        environment.put(
                "KAFKA",
                cluster.linksOf(instance.number()).stream().map(Link::address).collect(Collectors.joining(",")));
        environment.put("ADVERTISED", instance.fromPeers().address());
        Child process = shop.own(Child.java(
                shop.folder,
                environment,
                Child.QUICK_START,
                Nudge.class.getName(),
                "run",
                "--config",
                shop.file,
                "--http-port",
                instance.port(),
                "--state-dir",
                shop.stateOf(instance.port())));
        processes.put(instance, process);
        return process;
    }

    Child process(Instance instance) {
        return processes.get(instance);
    }

    void apply() {
        shop.configure(SETTINGS, campaigns());
        control("apply");
    }

    /** An owner's command may go unconfirmed while a fault lasts, and is then given again. */
    void control(String command, Object... args) {
        await().atMost(Child.PATIENCE).until(() -> shop.nudge(command, args).status() == 0);
    }

    /** The instance with the most cells, since a fault in one that is still warming up would prove little. A coin breaks a tie. */
    Instance busiest(boolean coin) {
        totals("capped");
        JsonNode owners = api().get("/internal/status").get("instances");
        int lead = owners.path(instances.get(0).fromPeers().address()).size()
                - owners.path(instances.get(1).fromPeers().address()).size();
        return instances.get(lead > 0 || (lead == 0 && coin) ? 0 : 1);
    }

    Api api() {
        return instances.get(0).api();
    }

    JsonNode totals(String campaign) {
        return api().awaitTotals(campaign, totals -> true);
    }

    /** Waits until both campaigns make decisions again, and fails if any process has died. */
    void awaitProgress() {
        Map<String, Long> before = CAMPAIGNS.stream()
                .collect(Collectors.toMap(
                        campaign -> campaign,
                        campaign -> totals(campaign).get("decisions").asLong()));
        before.forEach((campaign, decisions) -> api().awaitTotals(campaign, totals -> {
            requireAlive();
            return totals.get("decisions").asLong() > decisions + 30;
        }));
    }

    void requireAlive() {
        Stream.concat(processes.values().stream(), simulators.stream())
                .filter(process -> !process.isAlive())
                .findAny()
                .ifPresent(dead -> {
                    throw new AssertionError("a process has died: " + dead.errors());
                });
    }

    @Override
    public void close() {
        try (cluster) {
            shop.close();
        }
    }
}
