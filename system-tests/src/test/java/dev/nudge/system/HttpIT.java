package dev.nudge.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SpecVersion;
import dev.nudge.cli.config.ConfigFile;
import dev.nudge.sim.load.HttpTransport;
import dev.nudge.sim.load.Load;
import dev.nudge.sim.load.Simulation;
import dev.nudge.sim.load.World;
import dev.nudge.sim.problem.Behaviour;
import dev.nudge.streams.decision.DecisionId;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The HTTP API on two instances. Every answer here is also held against the OpenAPI description. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class HttpIT {
    private static final String TOKEN = "s3cret-token";
    private static final String DECISIONS = "/v1/campaigns/c/decisions";
    private static final String CAMPAIGNS = """
            c:
              features: {x: {min: 0, max: 10}}
              segments: {city: [NO, Tromsø]}
              arms: {a: {min: 0, max: 1, step: 0.1}}
              reward: {min: 1, max: 5}
              compensation: {currency: EUR, maxOffer: 3, budget: 100, period: day}
            load:
              features: {x: {min: 0, max: 1}}
              arms: {a: {min: 0, max: 1}}
            """;

    private Shop shop;
    private Api one;
    private Api two;
    private JsonNode openApi;

    @BeforeAll
    void start(@TempDir Path folder) {
        shop = new Shop(folder, TestCluster.settings(), "http: {token: " + TOKEN + "}", CAMPAIGNS);
        one = new Api(shop.start().url(), TOKEN);
        two = new Api(shop.start().url(), TOKEN);
        await().atMost(Child.PATIENCE)
                .until(() -> one.status("/health/ready") == 200
                        && two.status("/health/ready") == 200
                        && one.get("/internal/status")
                                        .get("instances")
                                        .valueStream()
                                        .filter(owned -> !owned.isEmpty())
                                        .count()
                                == 2);
        openApi = one.get("/openapi.json");
    }

    @AfterAll
    void stop() {
        shop.close();
    }

    @Test
    void eitherInstanceAnswersEveryStepOfARound() {
        String context = "{\"eventId\": \"ørder-1\", \"features\": {\"x\": 4}, \"segments\": {\"city\": \"Tromsø\"}}";
        JsonNode decision = call(one, DECISIONS, context, 200);
        JsonNode again = call(two, DECISIONS, context, 200);
        assertThat(again.get("decisionId")).isEqualTo(decision.get("decisionId"));
        assertThat(again.get("repeat").asBoolean()).isTrue();
        assertThat(Instant.parse(decision.get("expiresAt").asText()))
                .isEqualTo(Instant.parse(decision.get("timestamp").asText()).plusSeconds(600));

        String reward = "{\"decisionId\": " + decision.get("decisionId") + ", \"accepted\": true, \"reward\": %s}";
        assertThat(call(two, "/v1/rewards", reward.formatted(0.5), 400)
                        .get("detail")
                        .asText())
                .contains("between 1.0 and 5.0");
        call(two, "/v1/rewards", reward.formatted(4.5), 202);
        one.awaitTotals("c", totals -> totals.get("rewarded").asLong() == 1);

        for (String path : List.of(
                "/v1/campaigns/c",
                "/v1/campaigns/c/best?x=4&city=Troms%C3%B8",
                "/v1/campaigns/c/model",
                "/v1/campaigns/c/lift",
                "/health/live",
                "/health/ready")) {
            assertThat(call(one, path, null, 200)).as(path).isEqualTo(call(two, path, null, 200));
        }
        assertThat(call(two, "/v1/campaigns", null, 200)
                        .at("/campaigns/0/meanReward")
                        .asDouble())
                .isEqualTo(4.5);
        assertThat(two.get("/v1/campaigns/c").get("decisions").asLong())
                .as("best makes no decision")
                .isOne();
        assertThat(two.get("/v1/campaigns").toString()).doesNotContain(TOKEN);
    }

    @Test
    void twoHundredClientsFinishTwentyThousandRounds() {
        World world = World.over(ConfigFile.read(shop.file).campaigns().get(1), "ridge", Behaviour.DEFAULT);
        try (HttpTransport clients = new HttpTransport(one.url(), TOKEN)) {
            assertThat(new Simulation(world, Load.closedLoop(20_000, 200), 1, clients)
                            .run(sample -> {})
                            .total()
                            .rewards())
                    .isEqualTo(20_000);
            assertThat(clients.retries()).isZero();
        }
        assertThat(two.awaitTotals("load", totals -> totals.get("rewarded").asLong() == 20_000))
                .isEqualTo(one.get("/v1/campaigns/load"));
        assertThat(one.get("/v1/campaigns/load/best?x=0.5").at("/arm/a").asDouble())
                .isCloseTo(0.5, within(0.1));
        String cursorOfLoad =
                one.get("/v1/campaigns/load/model?limit=1").get("next").asText();
        call(one, "/v1/campaigns/c/model?cursor=" + cursorOfLoad, null, 400);
        assertThat(shop.cleanAudit().get("deadLetters").asLong()).isZero();
    }

    Stream<Arguments> mistakes() {
        String segments = ", \"segments\": {\"city\": \"NO\"}}";
        return Stream.of(
                Arguments.of(DECISIONS, "{\"eventId\": ", 400, "not valid JSON"),
                Arguments.of(DECISIONS, "", 400, "JSON object"),
                Arguments.of(DECISIONS, "{} {}", 400, "not valid JSON"),
                Arguments.of(DECISIONS, "[".repeat(20_000), 400, "nested too deeply"),
                Arguments.of(DECISIONS, "{\"eventId\": \"" + "x".repeat(70_000) + "\"}", 413, "65536 bytes"),
                Arguments.of(DECISIONS, "{\"eventId\": 7.5}", 400, "eventId must be a string"),
                Arguments.of(DECISIONS, "{\"eventId\": \"\\ud800\"}", 400, "valid Unicode"),
                Arguments.of(DECISIONS, "{\"eventId\": \"a\", \"eventId\": \"b\"}", 400, "eventId"),
                Arguments.of(DECISIONS, "{\"eventId\": \"" + "x".repeat(257) + "\"}", 400, "longer than 256"),
                Arguments.of(DECISIONS, "{\"eventId\": \"e\", \"campaign\": \"c\"}", 400, "unknown key 'campaign'"),
                Arguments.of(
                        DECISIONS,
                        "{\"eventId\": \"e\", \"features\": {\"x\": \"four\"}" + segments,
                        400,
                        "features.x must be a finite"),
                Arguments.of(
                        DECISIONS,
                        "{\"eventId\": \"e\", \"features\": {\"x\": 1e999}" + segments,
                        400,
                        "features.x must be a finite"),
                Arguments.of(DECISIONS, "{\"eventId\": \"e\"" + segments, 400, "features.x is missing"),
                Arguments.of(
                        DECISIONS,
                        "{\"eventId\": \"e\", \"features\": {\"x\": 1}, \"segments\": {\"city\": \"Rome\"}}",
                        400,
                        "segments.city"),
                Arguments.of("/v1/campaigns/nope/decisions", "{}", 404, "no campaign 'nope'"),
                Arguments.of("/v1/rewards", "{\"decisionId\": \"x\"}", 400, "accepted is missing"),
                Arguments.of(
                        "/v1/rewards", "{\"decisionId\": \"x\", \"accepted\": true, \"reward\": 3}", 400, "decisionId"),
                Arguments.of(
                        "/v1/rewards",
                        "{\"decisionId\": \"" + new DecisionId(0, 5, 1, 1) + "\", \"accepted\": true}",
                        400,
                        "window"),
                Arguments.of("/v1/campaigns/nope", null, 404, "no campaign"),
                Arguments.of("/v1/campaigns/c/best?city=NO", null, 400, "x is missing"),
                Arguments.of("/v1/campaigns/c/best?city=NO&x=NaN", null, 400, "x must be"),
                Arguments.of("/v1/campaigns/c/best?city=NO&x=1&y=2", null, 400, "unknown parameter 'y'"),
                Arguments.of("/v1/campaigns/c/model?cursor=AAAA", null, 400, "cursor"),
                Arguments.of("/v1/campaigns/c/model?limit=0", null, 400, "limit"));
    }

    @ParameterizedTest(name = "{2} {3}")
    @MethodSource("mistakes")
    void aMistakeGetsAProblemThatNamesIt(String path, String body, int status, String cause) {
        assertThat(call(one, path, body, status).get("detail").asText()).contains(cause);
    }

    @Test
    void unknownRoutesAndMethodsGetProblemsToo() {
        assertThat(Ran.parse(one.call("/v2/nothing", null).body()).get("status").asInt())
                .isEqualTo(404);
        assertThat(Ran.parse(one.call("/v1/rewards", null).body()).get("status").asInt())
                .isEqualTo(405);
    }

    @Test
    void everyRouteButTheProbesAndTheDashboardNeedsTheToken() {
        Api anonymous = new Api(one.url());
        for (var route : openApi.get("paths").properties()) {
            JsonNode operation = route.getValue().elements().next();
            String path = route.getKey().replace("{campaign}", "c");
            String body = route.getValue().has("post") ? "{}" : null;
            if (operation.has("security")) {
                assertThat(anonymous.status(path)).as(path).isEqualTo(200);
            } else {
                assertThat(call(anonymous, path, body, 401).get("detail").asText())
                        .contains("token is missing");
                call(new Api(one.url(), "wrong"), path, body, 401);
                assertThat(one.call(path, body).statusCode()).as(path).isIn(200, 400);
            }
        }
        assertThat(anonymous.call("/internal/state", "").statusCode()).isEqualTo(401);
        assertThat(anonymous.status("/internal/status")).isEqualTo(401);
    }

    private JsonNode call(Api api, String path, String body, int status) {
        HttpResponse<String> response = api.call(path, body);
        assertThat(response.statusCode()).as(path + " " + response.body()).isEqualTo(status);
        String route = path.replaceFirst("\\?.*", "").replaceFirst("/campaigns/[^/]+", "/campaigns/{campaign}");
        JsonNode described = openApi.get("paths")
                .get(route)
                .get(body == null ? "get" : "post")
                .get("responses")
                .get(String.valueOf(status));
        assertThat(described).as("the description of %s for %s", status, route).isNotNull();
        JsonNode content = (described.has("$ref")
                        ? openApi.at(described.get("$ref").asText().substring(1))
                        : described)
                .path("content");
        JsonNode answer = Ran.parse(response.body());
        if (content.isMissingNode()) {
            assertThat(response.body()).isEmpty();
        } else {
            ObjectNode schema = content.get(
                            response.headers().firstValue("Content-Type").orElseThrow())
                    .get("schema")
                    .deepCopy();
            schema.set("components", openApi.get("components"));
            assertThat(JsonSchemaFactory.getInstance(SpecVersion.VersionFlag.V202012)
                            .getSchema(schema)
                            .validate(answer))
                    .isEmpty();
        }
        return answer;
    }
}
