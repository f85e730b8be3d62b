package dev.nudge.sim.load;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.nudge.events.Context;
import dev.nudge.events.Recommendation;
import dev.nudge.events.Reward;
import dev.nudge.schemas.EventJson;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;

/** Talks to the service through its HTTP API, and sends again where the API says that this is safe. */
public final class HttpTransport implements Transport {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final Duration TIMEOUT = Duration.ofSeconds(15);
    private static final int MAX_ATTEMPTS = 60;
    /** Each request in flight has a connection, and a process may open only so many. */
    private static final int MAX_IN_FLIGHT = 4096;

    private final String url;
    private final String token;
    private final ExecutorService threads = Executors.newFixedThreadPool(2);
    private final HttpClient client = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(Duration.ofSeconds(3))
            .executor(threads)
            .build();
    private final Semaphore inFlight = new Semaphore(MAX_IN_FLIGHT);
    private final LongAdder retries = new LongAdder();

    private @Nullable Listener listener;

    /** @param token empty for none */
    public HttpTransport(String url, String token) {
        this.url = url.replaceAll("/+$", "");
        this.token = token;
    }

    /** How many requests had to be sent again. */
    public long retries() {
        return retries.sum();
    }

    /** The answer of a route that only reads. */
    public JsonNode get(String path) {
        try {
            HttpResponse<byte[]> response = client.send(request(path).build(), HttpResponse.BodyHandlers.ofByteArray());
            if (response.statusCode() != 200) {
                throw refused(response);
            }
            return JSON.readTree(response.body());
        } catch (IOException e) {
            throw new LoadException("cannot reach Nudge at " + url + "; start it with nudge run, or check the address");
        } catch (InterruptedException e) {
            throw new InterruptException(e);
        }
    }

    @Override
    public void open(Listener to) {
        listener = to;
        get("/v1/campaigns");
    }

    @Override
    public void send(Context context) {
        ObjectNode body = EventJson.of(context);
        body.remove("campaign");
        post(
                "/v1/campaigns/" + context.getCampaign() + "/decisions",
                body,
                answer -> requireNonNull(listener).recommended(recommendation(answer)));
    }

    @Override
    public void send(Reward reward) {
        post("/v1/rewards", EventJson.of(reward), answer -> {});
    }

    @Override
    public void flush() {
        inFlight.acquireUninterruptibly(MAX_IN_FLIGHT);
        inFlight.release(MAX_IN_FLIGHT);
    }

    private void post(String path, ObjectNode body, Consumer<byte[]> onAnswer) {
        inFlight.acquireUninterruptibly();
        HttpRequest request = request(path)
                .header("Content-Type", "application/json")
                .POST(HttpRequest.BodyPublishers.ofString(body.toString()))
                .build();
        Future<?> unused = attempt(request, 1).thenAccept(onAnswer).whenComplete((done, failure) -> {
            if (failure != null) {
                requireNonNull(listener)
                        .failed(
                                failure.getCause() instanceof LoadException known
                                        ? known
                                        : new LoadException("a request failed: " + failure.getCause()));
            }
            inFlight.release();
        });
    }

    private CompletableFuture<byte[]> attempt(HttpRequest request, int number) {
        return client.sendAsync(request, HttpResponse.BodyHandlers.ofByteArray())
                .handle((response, failure) -> Optional.ofNullable(response)
                        .filter(answer -> answer.statusCode() != 503 && answer.statusCode() != 504))
                .thenCompose(answer -> answer.isPresent()
                        ? CompletableFuture.completedFuture(body(answer.get()))
                        : again(request, number));
    }

    private CompletableFuture<byte[]> again(HttpRequest request, int tries) {
        if (tries == MAX_ATTEMPTS) {
            throw new LoadException("Nudge at " + url + " has not answered " + tries + " tries of one request");
        }
        retries.increment();
        return CompletableFuture.runAsync(() -> {}, CompletableFuture.delayedExecutor(1, TimeUnit.SECONDS, threads))
                .thenCompose(waited -> attempt(request, tries + 1));
    }

    private byte[] body(HttpResponse<byte[]> response) {
        // A slow agent's reward may miss its window, as a real one's would.
        boolean late = response.statusCode() == 400 && new String(response.body(), UTF_8).contains("window");
        if (response.statusCode() >= 300 && !late) {
            throw refused(response);
        }
        return response.body();
    }

    private HttpRequest.Builder request(String path) {
        HttpRequest.Builder request =
                HttpRequest.newBuilder(URI.create(url + path)).timeout(TIMEOUT);
        return token.isEmpty() ? request : request.header("Authorization", "Bearer " + token);
    }

    private LoadException refused(HttpResponse<byte[]> response) {
        String detail;
        try {
            detail = JSON.readTree(response.body()).path("detail").asText("no detail");
        } catch (IOException notJson) {
            detail = "the answer is not Nudge's";
        }
        return new LoadException(url + " answered " + response.statusCode() + ": " + detail);
    }

    /** The fields that an agent reads. */
    private static Recommendation recommendation(byte[] answer) {
        JsonNode json;
        try {
            json = JSON.readTree(answer);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        Map<String, Double> arm = new HashMap<>();
        json.path("arm")
                .properties()
                .forEach(value -> arm.put(value.getKey(), value.getValue().doubleValue()));
        Recommendation recommendation = new Recommendation();
        recommendation.setEventId(json.path("eventId").asText());
        recommendation.setDecisionId(json.path("decisionId").asText());
        recommendation.setArm(arm);
        recommendation.setItem(json.path("item").textValue());
        recommendation.setGap(json.path("gap").doubleValue());
        recommendation.setOfferMicros(json.path("offerMicros").longValue());
        return recommendation;
    }

    @Override
    public void close() {
        threads.shutdownNow();
    }
}
