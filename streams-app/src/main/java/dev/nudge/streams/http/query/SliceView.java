package dev.nudge.streams.http.query;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.nudge.bandit.Axis;
import dev.nudge.bandit.Choice;
import dev.nudge.bandit.Items;
import dev.nudge.bandit.Learner;
import dev.nudge.bandit.Region;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Cell;
import dev.nudge.bandit.campaign.Grid;
import dev.nudge.streams.http.response.HttpProblem;
import dev.nudge.streams.http.response.Json;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/**
 * A flat cut through what a campaign has learned, for the dashboard's maps. Axes are numbered with the features first
 * and the arms after them; two of them vary, and the query holds the rest still.
 */
public final class SliceView {
    private static final int COLUMNS = 60;
    private static final int ROWS = 40;

    private final ModelReader models;
    private final Campaign campaign;
    private final List<Axis> axes = new ArrayList<>();
    private final int features;
    private final double[] point;
    private final List<String> segments = new ArrayList<>();
    /** -1 when the campaign has only the one axis. */
    private final int across;

    private final int up;

    public SliceView(ModelReader models, QueryParameters query) {
        this.models = models;
        this.campaign = models.campaign();
        axes.addAll(campaign.contexts().features());
        features = axes.size();
        axes.addAll(campaign.arms().axes());
        point = new double[axes.size()];
        Arrays.setAll(
                point,
                i -> Objects.requireNonNullElse(
                        query.number("at" + i), axes.get(i).fromUnit(0.5)));
        for (int i = 0; i < features; i++) {
            point[i] = axes.get(i).optional() && query.text("missing" + i) != null ? Double.NaN : point[i];
        }
        campaign.contexts()
                .segments()
                .forEach((name, values) -> segments.add(
                        Objects.requireNonNullElse(query.text("segment" + segments.size()), values.get(0))));
        across = Objects.requireNonNullElse(query.number("x"), -1.0).intValue();
        up = Objects.requireNonNullElse(query.number("y"), (double) features).intValue();
        query.refuseOthers();
        if (!(campaign.arms() instanceof Items)
                && (across < -1 || across >= axes.size() || up < features || up >= axes.size() || up == across)) {
            throw new HttpProblem(400, "y must number an arm dimension, and x another axis");
        }
    }

    public ObjectNode json() {
        return campaign.arms() instanceof Items ? items() : columns();
    }

    /** Items have no axis, so the cut is their list for one context. */
    private ObjectNode items() {
        Grid.Snapped snapped = campaign.grid().snap(point, segments);
        Learner learner = models.learner(snapped.cell());
        ObjectNode json = Json.object()
                .put("best", learner.greedy(snapped.position()).arm().item());
        ArrayNode items = json.putArray("items");
        learner.regions().stream()
                .filter(region -> crosses(region, snapped.position()))
                .forEach(region -> items.addObject()
                        .put("item", region.item())
                        .put("estimate", region.estimate())
                        .put("decisions", region.decisions())
                        .put("rewards", region.rewards()));
        return json;
    }

    private ObjectNode columns() {
        ObjectNode json = Json.object();
        ArrayNode columns = json.putArray("columns");
        Cell cell = null;
        Learner learner = campaign.policy().learner();
        List<Region> regions = List.of();
        for (int column = 0; column < (across < 0 ? 1 : COLUMNS); column++) {
            if (across >= 0) {
                point[across] = middle(axes.get(across), column, COLUMNS);
            }
            Grid.Snapped snapped = campaign.grid().snap(Arrays.copyOf(point, features), segments);
            if (!snapped.cell().equals(cell)) {
                cell = snapped.cell();
                learner = models.learner(cell);
                regions = learner.regions();
            }
            Choice greedy = learner.greedy(snapped.position());
            ObjectNode entry =
                    columns.addObject().put("item", greedy.arm().item()).put("estimate", greedy.estimate());
            entry.set("best", Json.of(greedy.arm().values()));
            rows(
                    entry.putArray("rows"),
                    regions.stream()
                            .filter(region -> crosses(region, snapped.position()))
                            .toList());
        }
        return json;
    }

    /** Each row is the estimate, decisions and rewards of its region, and the share of the space that it takes. */
    private void rows(ArrayNode rows, List<Region> column) {
        int arm = up - features;
        for (int row = 0; row < ROWS; row++) {
            double value = middle(axes.get(up), row, ROWS);
            // With steps or items there is empty space between regions, and the nearest one stands for it.
            Optional<Region> nearest = column.stream()
                    .min(Comparator.comparingDouble(region ->
                            Math.max(0, Math.max(region.armLow()[arm] - value, value - region.armHigh()[arm]))));
            if (nearest.isPresent() && nearest.get().decisions() + nearest.get().rewards() > 0) {
                Region region = nearest.get();
                rows.addArray()
                        .add(region.estimate())
                        .add(region.decisions())
                        .add(region.rewards())
                        .add(volume(region));
            } else {
                rows.addNull();
            }
        }
    }

    private boolean crosses(Region region, double[] position) {
        for (int i = 0; i < axes.size(); i++) {
            boolean outside = i < features
                    ? position[i] < region.positionLow()[i] || position[i] > region.positionHigh()[i]
                    : i != up
                            && (point[i]
                                            < region.armLow()[i - features]
                                                    - axes.get(i).step() / 2
                                    || point[i]
                                            > region.armHigh()[i - features]
                                                    + axes.get(i).step() / 2);
            if (outside) {
                return false;
            }
        }
        return true;
    }

    private double volume(Region region) {
        double volume = 1;
        for (int i = 0; i < axes.size(); i++) {
            Axis axis = axes.get(i);
            double side = i < features
                    ? region.positionHigh()[i] - region.positionLow()[i]
                    : axis.toUnit(region.armHigh()[i - features] + axis.step() / 2)
                            - axis.toUnit(region.armLow()[i - features] - axis.step() / 2);
            volume *= Math.max(side, 1e-3);
        }
        return volume;
    }

    private static double middle(Axis axis, int index, int count) {
        return new Axis(axis.name(), axis.min(), axis.max(), 0, axis.log(), false).fromUnit((index + 0.5) / count);
    }
}
