package dev.nudge.streams.http;

import static java.util.Objects.requireNonNull;

import io.javalin.config.RoutesConfig;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The dashboard's files, served from the jar. They hold no data, so they need no token. */
final class StaticFiles {
    private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/dist/";
    private static final List<String> OWN = List.of(
            "dashboard.css",
            "icon.svg",
            "main.js",
            "api.js",
            "dom.js",
            "format.js",
            "money.js",
            "budget.js",
            "controls.js",
            "charts.js",
            "learned.js",
            "lift.js",
            "heatmap.js",
            "activity.js",
            "health.js");
    private static final Map<String, String> TYPES = Map.of(
            "html",
            "text/html",
            "css",
            "text/css",
            "js",
            "text/javascript",
            "svg",
            "image/svg+xml",
            "json",
            "application/json");

    private StaticFiles() {}

    /** @return the paths that it added */
    static Set<String> addDashboard(RoutesConfig routes) {
        Map<String, String> files = new HashMap<>(Map.of(
                "/", "dashboard/index.html",
                "/static/uplot.js", UPLOT + "uPlot.esm.js",
                "/static/uplot.css", UPLOT + "uPlot.min.css"));
        OWN.forEach(name -> files.put("/static/" + name, "dashboard/" + name));
        files.forEach((path, resource) -> add(routes, path, resource));
        return files.keySet();
    }

    static void add(RoutesConfig routes, String path, String resource) {
        String type = TYPES.get(resource.substring(resource.lastIndexOf('.') + 1)) + "; charset=utf-8";
        routes.get(
                path,
                request -> request.contentType(type)
                        .result(requireNonNull(StaticFiles.class.getResourceAsStream(resource), resource)));
    }
}
