package dev.nudge.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.nudge.sandbox.Ports;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAccumulator;
import org.apache.kafka.common.utils.Utils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** The sandbox, the service and their clients as separate processes, the way a newcomer runs them. */
class ProcessesIT {
    private static final String CAMPAIGN = """
            c:
              features: {x: {min: 0, max: 1}}
              arms: {a: {min: 0, max: 1}}
            """;

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    Path folder;

    @Test
    void learningSurvivesTheLossOfLocalStateAndOfTheWholeSandbox() throws IOException {
        int kafka = Ports.free();
        int registry = Ports.free();
        int port = Ports.free();
        Object[] sandboxCommand = {
            "sandbox", "--data", folder.resolve("data"), "--port", kafka, "--registry-port", registry
        };
        Api api = new Api("http://127.0.0.1:" + port);
        try (Shop shop = new Shop(
                folder,
                Map.of(
                        "bootstrap.servers",
                        "127.0.0.1:" + kafka,
                        "schema.registry.url",
                        "http://127.0.0.1:" + registry),
                "",
                CAMPAIGN)) {
            Child sandbox = shop.own(Child.nudge(folder, sandboxCommand)).awaitReady();
            Child service = shop.spawn(port).awaitReady();
            shop.own(Child.nudge(folder, "simulate", "--config", shop.file, "--rounds", 2000, "--agents", 200))
                    .awaitExit()
                    .succeeded();
            api.awaitTotals("c", totals -> totals.get("rewarded").asLong() == 2000);
            List<JsonNode> learned = api.regions("c", 5000);

            assertThat(service.stop().err()).doesNotContain("WARN", "ERROR");
            Utils.delete(shop.stateOf(port).toFile());
            service = shop.spawn(port).awaitReady();
            api.awaitTotals("c", totals -> totals.get("rewarded").asLong() == 2000);
            assertThat(api.regions("c", 7)).isNotEmpty().isEqualTo(learned);

            Child traffic = shop.own(
                    Child.nudge(folder, "simulate", "--config", shop.file, "--rounds", 4000, "--duplicate", 0.1));
            api.awaitTotals("c", totals -> totals.get("decisions").asLong() > 2300);
            sandbox.close();
            assertThat(traffic.isAlive()).isTrue();
            await().atMost(Child.PATIENCE).until(() -> api.status("/health/ready") == 503);
            assertThat(api.status("/health/live")).isEqualTo(200);
            await().atMost(Child.PATIENCE).untilAsserted(() -> {
                HttpResponse<String> refused =
                        api.call("/v1/campaigns/c/decisions", "{\"eventId\": \"e\", \"features\": {\"x\": 0}}");
                assertThat(refused.body()).contains("Kafka does not answer");
                assertThat(refused.headers().firstValue("Retry-After")).isPresent();
            });

            shop.own(Child.nudge(folder, sandboxCommand)).awaitReady();
            traffic.awaitExit().succeeded();
            api.awaitTotals("c", totals -> totals.get("rewarded").asLong() == 6000);
            assertThat(shop.cleanAudit().get("learned").asLong())
                    .isEqualTo(6000)
                    .isEqualTo(api.learnedRewards("c"));
            assertThat(service.isAlive()).isTrue();
            assertThat(service.errors())
                    .containsSubsequence("is delayed until Kafka answers again", "Kafka answers again after");
        }
    }

    @Test
    void clientsThatRetryThroughAKillEachGetOneDecision() throws Exception {
        int clients = 20;
        ExecutorService threads = Executors.newFixedThreadPool(clients);
        try (Shop shop = new Shop(folder, CAMPAIGN)) {
            int[] ports = {Ports.free(), Ports.free()};
            List<Child> instances = Arrays.stream(ports).mapToObj(shop::spawn).toList();
            instances.forEach(Child::awaitReady);
            List<Api> apis = Arrays.stream(ports)
                    .mapToObj(port -> new Api("http://127.0.0.1:" + port))
                    .toList();
            apis.forEach(api -> api.awaitOwners(2));

            AtomicInteger next = new AtomicInteger();
            AtomicInteger last = new AtomicInteger(Integer.MAX_VALUE);
            LongAccumulator longestWait = new LongAccumulator(Math::max, 0);
            Set<String> decisions = ConcurrentHashMap.newKeySet();
            List<Future<?>> running = new ArrayList<>();
            for (int i = 0; i < clients; i++) {
                running.add(threads.submit(() -> {
                    for (int n = next.getAndIncrement(); n < last.get(); n = next.getAndIncrement()) {
                        long start = System.nanoTime();
                        decisions.add(decideWithRetries(apis, n));
                        longestWait.accumulate(System.nanoTime() - start);
                    }
                }));
            }
            await().atMost(Child.PATIENCE).until(() -> decisions.size() > 300);
            instances.get(0).close();
            int atTheKill = next.get();
            await().atMost(Child.PATIENCE).until(() -> next.get() > atTheKill + 300);
            last.set(0);
            for (Future<?> client : running) {
                client.get();
            }
            System.out.printf(
                    "The longest wait for a decision, across the kill, was %.1f s%n", longestWait.get() / 1e9);
            assertThat(shop.cleanAudit().get("decisions").asInt()).isEqualTo(decisions.size());
        } finally {
            threads.shutdownNow();
        }
    }

    private static String decideWithRetries(List<Api> apis, int number) {
        String body = "{\"eventId\": \"e" + number + "\", \"features\": {\"x\": " + number % 10 / 10.0 + "}}";
        AtomicInteger attempt = new AtomicInteger(number);
        HttpResponse<String> answer = await().atMost(Child.PATIENCE)
                .pollDelay(Duration.ZERO)
                .ignoreException(UncheckedIOException.class)
                .until(
                        () -> apis.get(attempt.getAndIncrement() % 2).call("/v1/campaigns/c/decisions", body),
                        response -> response.statusCode() < 503);
        assertThat(answer.statusCode()).as(answer.body()).isEqualTo(200);
        return Ran.parse(answer.body()).get("decisionId").asText();
    }

    @Test
    void anUnreachableBrokerAndABusyPortGetOneLineEach() throws IOException {
        try (ServerSocket busy = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
                Shop shop = new Shop(folder, Map.of("bootstrap.servers", "127.0.0.1:" + Ports.free()), "", CAMPAIGN)) {
            Child unreachable = shop.spawn(0);
            assertOneLine(shop.spawn(busy.getLocalPort()), "port " + busy.getLocalPort());
            assertOneLine(
                    shop.own(Child.nudge(folder, "sandbox", "--data", "d", "--port", busy.getLocalPort())),
                    "port " + busy.getLocalPort());
            assertOneLine(unreachable, "cannot reach Kafka at 127.0.0.1:");
        }
    }

    private static void assertOneLine(Child child, String cause) {
        Ran ran = child.awaitExit();
        assertThat(ran.status()).isEqualTo(1);
        assertThat(ran.err()).hasLineCount(1).contains(cause);
    }
}
