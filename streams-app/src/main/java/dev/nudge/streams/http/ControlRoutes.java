package dev.nudge.streams.http;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.nudge.streams.http.response.HttpProblem;
import dev.nudge.streams.http.response.Json;
import dev.nudge.streams.monitoring.Health;
import dev.nudge.streams.settings.Controls;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Pause, resume and the record of changes. */
final class ControlRoutes implements AutoCloseable {
    private final Controls controls;
    private final Health health;
    /** A pause waits for other instances, and must not queue behind the dashboard's queries. */
    private final ExecutorService threads =
            new ThreadPoolExecutor(2, 2, 0, TimeUnit.SECONDS, new ArrayBlockingQueue<>(16));

    ControlRoutes(Controls controls, Health health) {
        this.controls = controls;
        this.health = health;
    }

    CompletableFuture<JsonNode> setPaused(String campaign, boolean paused) {
        String reason = health.notServing();
        if (reason != null) {
            throw new HttpProblem(503, reason + "; nothing has changed");
        }
        return CompletableFuture.supplyAsync(
                () -> {
                    controls.setPaused(campaign, paused, "http");
                    return Json.object().put("campaign", campaign).put("paused", paused);
                },
                threads);
    }

    JsonNode changes(String campaign) {
        ObjectNode json = Json.object().put("campaign", campaign);
        ArrayNode list = json.putArray("changes");
        controls.changes(campaign)
                .forEach(change -> list.addObject()
                        .put("at", change.at().toString())
                        .put("by", change.by())
                        .put("setting", change.difference().setting())
                        .put("from", change.difference().from())
                        .put("to", change.difference().to()));
        return json;
    }

    @Override
    public void close() {
        threads.shutdownNow();
    }
}
