package dev.nudge.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.nudge.cli.Nudge;
import dev.nudge.cluster.Cluster;
import dev.nudge.sandbox.Ports;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.Service;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Scanner;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The server of one instance when things around it change, stall or misbehave. */
class HttpServerIT {
    private static final String DECISIONS = "/v1/campaigns/c/decisions";

    @TempDir
    Path folder;

    @Test
    void theUsersTimeoutsAndAddedPartitionsDoNotStopAnswers() {
        Map<String, String> kafka = new HashMap<>(TestCluster.settings());
        kafka.putAll(Map.of("request.timeout.ms", "30000", "metadata.max.age.ms", "100"));
        try (Shop grown = new Shop(folder, kafka, "", Shop.PAYING);
                Admin admin = grown.deployment().admin();
                Consumer<byte[], byte[]> reader = grown.deployment().consumer()) {
            Api api = new Api(grown.start().url());
            Runnable decide =
                    () -> api.decide("c", "{\"eventId\": \"" + UUID.randomUUID() + "\", \"features\": {\"x\": 0}}");
            decide.run();
            TopicPartition added = new TopicPartition(grown.deployment().topic(Topic.RECOMMENDATIONS), 3);
            Cluster.await(admin.createPartitions(Map.of(added.topic(), NewPartitions.increaseTo(4)))
                    .all());
            await().atMost(Child.PATIENCE).until(() -> {
                decide.run();
                return reader.endOffsets(List.of(added)).get(added) > 0;
            });
        }
    }

    @Test
    void aRewardThatMeetsAStoppingInstanceIsToldToComeAgain() {
        try (Shop stopping = new Shop(folder, Shop.PAYING)) {
            Service service = stopping.start();
            Api api = new Api(service.url());
            String reward = "{\"decisionId\": \"" + stopping.decide(0).getDecisionId() + "\", \"accepted\": true}";
            Set<Integer> statuses = ConcurrentHashMap.newKeySet();
            CompletableFuture<Void> client = CompletableFuture.runAsync(() -> {
                while (true) {
                    statuses.add(api.call("/v1/rewards", reward).statusCode());
                }
            });
            await().atMost(Child.PATIENCE).until(() -> statuses.contains(202));
            service.close();
            await().atMost(Child.PATIENCE).until(client::isDone);
            assertThat(statuses).isSubsetOf(202, 503);
        }
    }

    @Test
    void aStoppingInstanceAnswersTheRequestsInHand() {
        try (Shop stopping = new Shop(folder, Shop.PAYING)) {
            Service service = stopping.start();
            Api api = new Api(service.url());
            service.pause();
            CompletableFuture<HttpResponse<String>> stalled = CompletableFuture.supplyAsync(
                    () -> api.call(DECISIONS, "{\"eventId\": \"e\", \"features\": {\"x\": 0}}"));
            await().atMost(Child.PATIENCE)
                    .until(() -> api.call("/metrics", null).body().contains("nudge_http_waiting_requests 1"));
            CompletableFuture<Void> closed =
                    CompletableFuture.runAsync(service::close, task -> new Thread(task).start());
            HttpResponse<String> late = await().atMost(Child.PATIENCE)
                    .until(() -> api.call("/v1/campaigns", null), r -> r.statusCode() != 200);
            assertThat(List.of(late, stalled.join())).allSatisfy(answer -> {
                assertThat(answer.statusCode()).isEqualTo(503);
                assertThat(answer.headers().firstValue("Retry-After")).contains("1");
                assertThat(answer.body()).contains("this instance is stopping");
            });
            closed.join();
        }
    }

    @Test
    void withoutATokenOtherSitesCanNeitherReadNorPost() throws IOException {
        try (Shop open = new Shop(folder, Shop.PAYING)) {
            Api api = new Api(open.start().url());
            assertThat(api.call("/v1/rewards", "{}", "Origin", "https://shop.example")
                            .statusCode())
                    .isEqualTo(403);
            assertThat(api.call("/v1/campaigns", null, "Sec-Fetch-Site", "cross-site")
                            .statusCode())
                    .isEqualTo(403);
            assertThat(api.call("/v1/campaigns", null, "Origin", api.url()).statusCode())
                    .isEqualTo(200);
            try (Socket socket = new Socket(
                    InetAddress.getLoopbackAddress(), URI.create(api.url()).getPort())) {
                socket.getOutputStream()
                        .write("GET /v1/campaigns HTTP/1.1\r\nHost: shop.example\r\nConnection: close\r\n\r\n"
                                .getBytes(UTF_8));
                assertThat(new String(socket.getInputStream().readAllBytes(), UTF_8))
                        .startsWith("HTTP/1.1 403");
            }
        }
    }

    @Test
    void overloadGetsAQuickRefusalAndWaitingRequestsHoldNoThread() throws IOException {
        try (Shop stalled = new Shop(folder, Shop.PAYING)) {
            Service service = stalled.start();
            service.pause();
            Api api = new Api(service.url());
            String body = "{\"eventId\": \"e\", \"features\": {\"x\": 0}}";
            byte[] request = ("POST " + DECISIONS + " HTTP/1.1\r\nHost: localhost\r\nContent-Length: " + body.length()
                            + "\r\n\r\n" + body)
                    .getBytes(UTF_8);
            int threadsBefore = Thread.activeCount();
            for (int i = 0; i < 2048; i++) {
                stalled.own(new Socket(
                                InetAddress.getLoopbackAddress(),
                                URI.create(api.url()).getPort()))
                        .getOutputStream()
                        .write(request);
            }
            await().atMost(Child.PATIENCE)
                    .until(() -> api.call("/metrics", null).body().contains("nudge_http_waiting_requests 2048"));
            assertThat(Thread.activeCount() - threadsBefore).isLessThan(300);
            HttpResponse<String> refused = api.call(DECISIONS, body);
            assertThat(refused.statusCode()).isEqualTo(503);
            assertThat(refused.headers().firstValue("Retry-After")).contains("1");
        }
    }

    @Test
    void thousandsOfKeptConnectionsFitASmallHeap() throws IOException {
        int port = Ports.free();
        try (Shop shop = new Shop(folder, Shop.PAYING)) {
            List<String> options = List.of("-Xmx128m", "-XX:+ExitOnOutOfMemoryError", "-XX:TieredStopAtLevel=1");
            Object[] run = {"run", "--config", shop.file, "--http-port", port};
            shop.own(Child.java(folder, Map.of(), options, Nudge.class.getName(), run))
                    .awaitReady();
            byte[] request = ("GET /health/live HTTP/1.1\r\nHost: localhost:" + port + "\r\n\r\n").getBytes(UTF_8);
            for (int i = 0; i < 2000; i++) {
                Socket socket = shop.own(new Socket(InetAddress.getLoopbackAddress(), port));
                Scanner answers = new Scanner(socket.getInputStream(), UTF_8).useDelimiter("}");
                // Jetty would build a connection's header cache only when it is used again.
                for (int use = 0; use < 2; use++) {
                    socket.getOutputStream().write(request);
                    assertThat(answers.next()).startsWith("HTTP/1.1 200");
                }
            }
        }
    }
}
