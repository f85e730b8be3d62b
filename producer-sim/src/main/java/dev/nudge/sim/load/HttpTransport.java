package dev.nudge.sim.load;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.nudge.events.Context;
import dev.nudge.events.Group;
import dev.nudge.events.Recommendation;
import dev.nudge.events.Reward;
import dev.nudge.schemas.EventJson;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import org.apache.kafka.common.errors.InterruptException;
import org.eclipse.jetty.client.CompletableResponseListener;
import org.eclipse.jetty.client.ContentResponse;
import org.eclipse.jetty.client.HttpClient;
import org.eclipse.jetty.client.Request;
import org.eclipse.jetty.client.StringRequestContent;
import org.eclipse.jetty.client.transport.HttpClientTransportOverHTTP;
import org.eclipse.jetty.http.HttpCookieStore;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpMethod;
import org.eclipse.jetty.util.component.LifeCycle;
import org.eclipse.jetty.util.thread.Invocable.InvocationType;
import org.jspecify.annotations.Nullable;

/** Talks to the service through its HTTP API, and sends again where the API says that this is safe. */
public final class HttpTransport implements Transport {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final Duration TIMEOUT = Duration.ofSeconds(15);
    private static final String REWARDS = "/v1/rewards";
    private static final int MAX_ATTEMPTS = 60;
    /** Each request in flight has a connection, and a process may open only so many. */
    private static final int MAX_IN_FLIGHT = 4096;

    private final String url;
    private final String token;
    private final HttpClientTransportOverHTTP connections = new HttpClientTransportOverHTTP();
    /** Not the JDK's, which takes more processor time for a request than the service does. */
    private final HttpClient client = new HttpClient(connections);

    private final Semaphore inFlight = new Semaphore(MAX_IN_FLIGHT);
    private final LongAdder retries = new LongAdder();

    private @Nullable Listener listener;

    /** @param token empty for none */
    public HttpTransport(String url, String token) {
        this.url = url.replaceAll("/+$", "");
        this.token = token;
        client.setConnectTimeout(3000);
        client.setFollowRedirects(false);
        client.setHttpCookieStore(new HttpCookieStore.Empty());
        client.setMaxConnectionsPerDestination(MAX_IN_FLIGHT);
        client.setMaxRequestsQueuedPerDestination(2 * MAX_IN_FLIGHT);
        // No callback blocks, so the thread that reads an answer may also deal with it.
        connections.setInvocationType(InvocationType.NON_BLOCKING);
        // The cache would take 100 KB of heap for each connection.
        connections.setHeaderCacheSize(0);
        client.setUserAgentField(null);
        LifeCycle.start(client);
        client.getContentDecoderFactories().clear();
    }

    /** How many requests had to be sent again. */
    public long retries() {
        return retries.sum();
    }

    /** The answer of a route that only reads. */
    public JsonNode get(String path) {
        try {
            ContentResponse response = request(path).send();
            if (response.getStatus() != 200) {
                throw refused(response);
            }
            return JSON.readTree(response.getContent());
        } catch (IOException | ExecutionException | TimeoutException e) {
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
        ObjectNode body = EventJson.brief(context);
        body.remove("campaign");
        post(
                "/v1/campaigns/" + context.getCampaign() + "/decisions",
                body,
                answer -> requireNonNull(listener).recommended(recommendation(answer)));
    }

    @Override
    public void send(Reward reward) {
        post(REWARDS, EventJson.of(reward), answer -> {});
    }

    @Override
    public void flush() {
        inFlight.acquireUninterruptibly(MAX_IN_FLIGHT);
        inFlight.release(MAX_IN_FLIGHT);
    }

    private void post(String path, ObjectNode body, Consumer<byte[]> onAnswer) {
        inFlight.acquireUninterruptibly();
        Future<?> unused = attempt(path, body.toString(), 1)
                .thenAccept(onAnswer)
                .whenComplete((done, failure) -> {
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

    private CompletableFuture<byte[]> attempt(String path, String body, int number) {
        Request request =
                request(path).method(HttpMethod.POST).body(new StringRequestContent("application/json", body));
        return new CompletableResponseListener(request)
                .send()
                .handle((response, failure) -> Optional.ofNullable(response)
                        .filter(answer -> answer.getStatus() != 503 && answer.getStatus() != 504))
                .thenCompose(answer -> answer.isPresent()
                        ? CompletableFuture.completedFuture(body(answer.get()))
                        : again(path, body, number));
    }

    private CompletableFuture<byte[]> again(String path, String body, int tries) {
        if (tries == MAX_ATTEMPTS) {
            throw new LoadException("Nudge at " + url + " has not answered " + tries + " tries of one request");
        }
        retries.increment();
        return CompletableFuture.runAsync(
                        () -> {}, CompletableFuture.delayedExecutor(1, TimeUnit.SECONDS, client.getExecutor()))
                .thenCompose(waited -> attempt(path, body, tries + 1));
    }

    private byte[] body(ContentResponse response) {
        // A slow agent's reward may miss its window, as a real one's would.
        boolean late = response.getStatus() == 400
                && response.getRequest().getPath().endsWith(REWARDS)
                && response.getContentAsString().contains("window");
        if (response.getStatus() >= 300 && !late) {
            throw refused(response);
        }
        return response.getContent();
    }

    private Request request(String path) {
        Request request = client.newRequest(url + path).timeout(TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
        return token.isEmpty()
                ? request
                : request.headers(headers -> headers.put(HttpHeader.AUTHORIZATION, "Bearer " + token));
    }

    private LoadException refused(ContentResponse response) {
        String detail;
        try {
            detail = JSON.readTree(response.getContent()).path("detail").asText("no detail");
        } catch (IOException notJson) {
            detail = "the answer is not Nudge's";
        }
        return new LoadException(url + " answered " + response.getStatus() + ": " + detail);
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
        // A service from before control groups names none.
        recommendation.setGroup(Group.valueOf(json.path("group").asText("LEARNING")));
        recommendation.setPropensity(
                json.hasNonNull("propensity") ? json.get("propensity").doubleValue() : null);
        return recommendation;
    }

    @Override
    public void close() {
        LifeCycle.stop(client);
    }
}
