package dev.nudge.streams.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import dev.nudge.cluster.Deployment;
import dev.nudge.schemas.EventJson;
import dev.nudge.schemas.EventSerdes;
import dev.nudge.schemas.Limits;
import dev.nudge.streams.config.HttpConfig;
import dev.nudge.streams.http.gateway.Gateway;
import dev.nudge.streams.http.gateway.RatingCheck;
import dev.nudge.streams.http.gateway.ReplyAddress;
import dev.nudge.streams.http.gateway.RequestBody;
import dev.nudge.streams.http.query.CampaignViews;
import dev.nudge.streams.http.query.ClusterState;
import dev.nudge.streams.http.query.DecisionView;
import dev.nudge.streams.http.query.LiftViews;
import dev.nudge.streams.http.query.ModelReader;
import dev.nudge.streams.http.query.ModelViews;
import dev.nudge.streams.http.query.QueryParameters;
import dev.nudge.streams.http.query.SliceView;
import dev.nudge.streams.http.query.StatusViews;
import dev.nudge.streams.http.response.HttpProblem;
import dev.nudge.streams.http.response.Json;
import dev.nudge.streams.ledger.History;
import dev.nudge.streams.monitoring.Health;
import dev.nudge.streams.settings.Campaigns;
import dev.nudge.streams.settings.Controls;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.Handler;
import io.javalin.http.HttpResponseException;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/** The routes. Those under {@code /internal} serve the dashboard and other instances, and may change in any release. */
public final class HttpApi implements AutoCloseable {

    private static final String CAMPAIGN = "/campaigns/{campaign}";

    private final Campaigns campaigns;
    private final Health health;
    private final Gateway gateway;
    private final ClusterState state;
    private final CampaignViews views;
    private final StatusViews status;
    private final LiftViews lifts;
    private final ClusterGauges gauges;
    private final RatingCheck ratings;
    private final ControlRoutes control;
    /** Queries block on other instances, so they get a few threads of their own and never starve the server's. */
    private final ThreadPoolExecutor queries =
            new ThreadPoolExecutor(4, 4, 0, TimeUnit.SECONDS, new ArrayBlockingQueue<>(256));

    /**
     * A commit ends many requests at once, and waking a server thread for each would crowd out the pipeline. Their answers
     * fit the server's buffer, so a slow caller holds nobody up.
     */
    private final ExecutorService answers =
            Executors.newFixedThreadPool(Math.max(1, Runtime.getRuntime().availableProcessors() / 2));

    private final HttpServer server;

    public HttpApi(
            HttpConfig http,
            Deployment deployment,
            Campaigns campaigns,
            EventSerdes events,
            Health health,
            PrometheusMeterRegistry meters,
            Controls controls,
            IntSupplier replyPartitions) {
        this.campaigns = campaigns;
        this.health = health;
        gateway = new Gateway(
                deployment, campaigns, events, health, new ReplyAddress(health.streams(), http, replyPartitions));
        state = new ClusterState(health.streams(), deployment.hop(), campaigns.partitions(), http);
        views = new CampaignViews(campaigns, state, health);
        status = new StatusViews(deployment, events, state, health);
        lifts = new LiftViews(campaigns, state);
        control = new ControlRoutes(controls, health);
        ratings = new RatingCheck(campaigns, state, queries);
        gauges = new ClusterGauges(meters, campaigns, views, lifts, health, gateway::waiting);
        server = new HttpServer(http, routes -> routes(routes, new AccessGuard(http)));
    }

    public LiftViews lifts() {
        return lifts;
    }

    private void routes(RoutesConfig routes, AccessGuard guard) {
        Set<String> open = new HashSet<>(StaticFiles.addDashboard(routes));
        open.addAll(Set.of("/health/live", "/health/ready"));
        routes.before(request -> {
            request.header("Cache-Control", "no-store")
                    .header("X-Content-Type-Options", "nosniff")
                    .header("Content-Security-Policy", "default-src 'self'; frame-ancestors 'none'");
            if (!open.contains(request.path())) {
                guard.check(request);
            }
        });
        routes.exception(HttpResponseException.class, (failure, request) -> fail(request, failure));
        routes.exception(Exception.class, (failure, request) -> fail(request, failure));

        routes.post("/v1" + CAMPAIGN + "/decisions", this::decide);
        routes.post("/v1/rewards", this::reward);
        routes.post("/v1" + CAMPAIGN + "/pause", request -> setPaused(request, true));
        routes.post("/v1" + CAMPAIGN + "/resume", request -> setPaused(request, false));
        routes.get("/v1" + CAMPAIGN + "/changes", request -> send(request, control.changes(campaign(request))));
        routes.get("/v1/campaigns", query(request -> views.all()));
        routes.get("/v1" + CAMPAIGN, query(request -> views.one(campaign(request))));
        routes.get("/v1" + CAMPAIGN + "/best", query(request -> ModelViews.best(models(request), parameters(request))));
        routes.get(
                "/v1" + CAMPAIGN + "/model", query(request -> ModelViews.model(models(request), parameters(request))));
        routes.get("/v1" + CAMPAIGN + "/lift", query(request -> lifts.lift(campaign(request))));
        routes.get("/internal" + CAMPAIGN + "/lift", query(request -> lifts.history(campaign(request))));
        routes.get("/health/live", request -> probe(request, health.notLive()));
        routes.get("/health/ready", request -> probe(request, health.notReady()));
        routes.get(
                "/metrics",
                request -> request.future(() -> CompletableFuture.runAsync(
                        () -> request.contentType("text/plain; version=0.0.4; charset=utf-8")
                                .result(gauges.scrape()),
                        queries)));
        StaticFiles.add(routes, "/openapi.json", "openapi.json");

        routes.post(
                ClusterState.ROUTE,
                request -> request.result(state.serve(request.bodyInputStream().readNBytes(Limits.RECORD_BYTES))));
        routes.get(
                "/internal/status", query(request -> status.status().put("mayChange", AccessGuard.isOwner(request))));
        routes.get("/internal" + CAMPAIGN + "/agents", query(request -> views.topAgents(campaign(request))));
        routes.get(
                "/internal" + CAMPAIGN + "/compensations", query(request -> status.compensations(campaign(request))));
        routes.get(
                "/internal" + CAMPAIGN + "/slice",
                query(request -> new SliceView(models(request), parameters(request)).json()));
        for (History span : History.values()) {
            routes.get(
                    "/internal" + CAMPAIGN + "/history/" + span,
                    query(request -> views.history(campaign(request), span)));
        }
        routes.get("/internal/events", query(request -> status.event(parameters(request))));
        routes.get(
                "/internal/decisions/{id}",
                query(request -> DecisionView.find(state, campaigns, request.pathParam("id"))
                        .<JsonNode>map(DecisionView::json)
                        .orElse(NullNode.getInstance())));
    }

    private void decide(Context request) {
        var reply = gateway.decide(RequestBody.context(campaign(request), request.bodyInputStream()));
        later(request, reply, recommendation -> send(request, EventJson.of(recommendation)));
    }

    private void reward(Context request) {
        later(
                request,
                ratings.checked(RequestBody.reward(request.bodyInputStream())).thenCompose(gateway::reward),
                held -> request.status(202));
    }

    private void setPaused(Context request, boolean paused) {
        later(request, control.setPaused(campaign(request), paused), json -> send(request, json));
    }

    private String campaign(Context request) {
        return campaigns.get(request.pathParam("campaign")).campaign().name();
    }

    private ModelReader models(Context request) {
        return new ModelReader(campaigns, request.pathParam("campaign"), state);
    }

    private static QueryParameters parameters(Context request) {
        return new QueryParameters(request.queryParamMap());
    }

    private Handler query(Function<Context, JsonNode> view) {
        return request ->
                request.future(() -> CompletableFuture.runAsync(() -> send(request, view.apply(request)), queries));
    }

    private <T> void later(Context request, CompletableFuture<T> result, Consumer<T> answer) {
        // A failure too must leave the Kafka client's thread.
        request.future(
                () -> result.whenCompleteAsync((value, failure) -> {}, answers).thenAccept(answer));
    }

    private static void probe(Context request, @Nullable String problem) {
        if (problem != null) {
            throw new HttpProblem(503, problem);
        }
        send(request, Json.object().put("status", "UP"));
    }

    private static void send(Context request, JsonNode json) {
        request.contentType("application/json").result(json.toString().getBytes(UTF_8));
    }

    private static void fail(Context request, Throwable failure) {
        HttpProblem problem = HttpProblem.of(failure);
        problem.headers(request::header);
        request.status(problem.status()).result(problem.json().toString().getBytes(UTF_8));
    }

    @Override
    public void close() {
        // Requests that still wait for the pipeline are told to come again.
        server.stop(gateway::close);
        queries.shutdownNow();
        answers.shutdown();
        control.close();
        status.close();
        gauges.close();
    }
}
