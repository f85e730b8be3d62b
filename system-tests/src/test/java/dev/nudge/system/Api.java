package dev.nudge.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** Calls one instance over HTTP. */
record Api(String url, String token) {
    private static final HttpClient CLIENT =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    Api(String url) {
        this(url, "");
    }

    Api(int port) {
        this("http://127.0.0.1:" + port);
    }

    /** A null body makes a GET. */
    HttpResponse<String> call(String path, String body, String... headers) {
        HttpRequest.Builder request =
                HttpRequest.newBuilder(URI.create(url + path)).timeout(Duration.ofSeconds(20));
        if (body != null) {
            request.POST(HttpRequest.BodyPublishers.ofString(body));
        }
        if (!token.isEmpty()) {
            request.header("Authorization", "Bearer " + token);
        }
        if (headers.length > 0) {
            request.headers(headers);
        }
        try {
            return CLIENT.send(request.build(), HttpResponse.BodyHandlers.ofString());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    JsonNode get(String path) {
        // A partition may be on the move for a moment, also just after a start.
        return ok(await().atMost(Child.PATIENCE)
                .pollDelay(Duration.ZERO)
                .until(() -> call(path, null), answer -> answer.statusCode() != 503));
    }

    JsonNode decide(String campaign, String context) {
        return ok(call("/v1/campaigns/" + campaign + "/decisions", context));
    }

    /** 0 while nothing listens. */
    int status(String path) {
        try {
            return call(path, null).statusCode();
        } catch (UncheckedIOException notListening) {
            return 0;
        }
    }

    /** Waits until every partition answers, and the totals meet a condition. */
    JsonNode awaitTotals(String campaign, Predicate<JsonNode> condition) {
        return await().atMost(Child.PATIENCE)
                .ignoreException(UncheckedIOException.class)
                .until(
                        () -> get("/v1/campaigns/" + campaign),
                        totals -> !totals.get("partial").asBoolean() && condition.test(totals));
    }

    /** Waits until the pipeline is steady, and this many instances own cells. */
    void awaitOwners(int instances) {
        await().atMost(Child.PATIENCE)
                .until(() -> status("/health/ready") == 200
                        && get("/internal/status")
                                        .get("instances")
                                        .valueStream()
                                        .filter(owned -> !owned.isEmpty())
                                        .count()
                                == instances);
    }

    /** Every page of the model. */
    List<JsonNode> regions(String campaign, int limit) {
        List<JsonNode> regions = new ArrayList<>();
        for (String cursor = ""; cursor != null; ) {
            JsonNode page = get("/v1/campaigns/" + campaign + "/model?limit=" + limit + cursor);
            page.get("regions").forEach(regions::add);
            cursor = page.get("next").isNull()
                    ? null
                    : "&cursor=" + page.get("next").asText();
        }
        return regions;
    }

    long learnedRewards(String campaign) {
        return regions(campaign, 5000).stream()
                .mapToLong(region -> region.get("rewards").asLong())
                .sum();
    }

    private static JsonNode ok(HttpResponse<String> response) {
        assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
        return Ran.parse(response.body());
    }
}
