package dev.nudge.streams.http.query;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.nudge.bandit.Choice;
import dev.nudge.bandit.Region;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Cell;
import dev.nudge.bandit.campaign.Grid;
import dev.nudge.bandit.internal.StoredFormatException;
import dev.nudge.streams.decision.DecisionEvents;
import dev.nudge.streams.http.response.HttpProblem;
import dev.nudge.streams.http.response.Json;
import dev.nudge.streams.store.ByteReader;
import dev.nudge.streams.store.ByteWriter;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The best arm for a context, and the learned regions in pages. */
public final class ModelViews {
    private static final int DEFAULT_LIMIT = 500;
    private static final int MAX_LIMIT = 5000;

    /** Where a page starts: at a region of a cell, or with no cell at the first one of a partition. */
    private record Cursor(int partition, @Nullable Cell cell, int region) {
        private static final int VERSION = 1;

        static Cursor parse(String text, ModelReader models) {
            try {
                Cursor cursor = ByteReader.read(
                        "cursor",
                        VERSION,
                        Base64.getUrlDecoder().decode(text),
                        in -> new Cursor(
                                (int) in.number(), in.flag() ? new Cell(in.texts(), (int) in.number()) : null, (int)
                                        in.number()));
                if (cursor.partition() >= 0
                        && cursor.partition() < models.partitions()
                        && cursor.region() >= 0
                        && (cursor.cell() == null
                                || cursor.cell().segments().size()
                                        == models.campaign().segmentNames().size())) {
                    return cursor;
                }
            } catch (StoredFormatException | IllegalArgumentException notOurs) {
                // Refused below.
            }
            throw new HttpProblem(400, "cursor must be the value of next from an earlier page");
        }

        String text() {
            ByteWriter out = new ByteWriter().tag(VERSION).number(partition).flag(cell != null);
            if (cell != null) {
                out.texts(cell.segments()).number(cell.square());
            }
            return Base64.getUrlEncoder()
                    .withoutPadding()
                    .encodeToString(out.number(region).bytes());
        }
    }

    private ModelViews() {}

    public static ObjectNode best(ModelReader models, QueryParameters query) {
        Campaign campaign = models.campaign();
        Map<String, Double> features = new HashMap<>();
        Map<String, String> segments = new HashMap<>();
        campaign.featureNames()
                .forEach(name -> Optional.ofNullable(query.number(name)).ifPresent(v -> features.put(name, v)));
        campaign.segmentNames()
                .forEach(name -> Optional.ofNullable(query.text(name)).ifPresent(v -> segments.put(name, v)));
        query.refuseOthers();
        Grid.Snapped snapped;
        try {
            snapped = campaign.grid().snap(features, segments);
        } catch (IllegalArgumentException e) {
            throw new HttpProblem(400, e.getMessage());
        }
        Choice greedy = models.learner(snapped.cell()).greedy(snapped.position());
        ObjectNode json = Json.object()
                .put("campaign", campaign.name())
                .put("cell", snapped.cell().id());
        json.set(
                "arm",
                Json.of(DecisionEvents.named(campaign.armNames(), greedy.arm().values())));
        return json.put("item", greedy.arm().item()).put("estimate", greedy.estimate());
    }

    public static ObjectNode model(ModelReader models, QueryParameters query) {
        double limit = Objects.requireNonNullElse(query.number("limit"), (double) DEFAULT_LIMIT);
        if (limit < 1 || limit > MAX_LIMIT || limit != Math.rint(limit)) {
            throw new HttpProblem(400, "limit must be a whole number from 1 to " + MAX_LIMIT);
        }
        String from = query.text("cursor");
        query.refuseOthers();
        ObjectNode json = Json.object().put("campaign", models.campaign().name());
        ArrayNode page = json.putArray("regions");
        Cursor at = from == null ? new Cursor(0, null, 0) : Cursor.parse(from, models);
        while (at.partition() < models.partitions() && page.size() < limit) {
            at = fill(page, (int) limit, at, models);
        }
        return json.put("next", at.partition() < models.partitions() ? at.text() : null);
    }

    /** Adds regions of the cursor's cell, and says where to go on. */
    private static Cursor fill(ArrayNode page, int limit, Cursor at, ModelReader models) {
        Cell cell = at.cell();
        if (cell != null) {
            List<Region> regions = models.learner(at.partition(), cell).regions();
            int end = (int) Math.min(regions.size(), (long) at.region() + limit - page.size());
            for (int i = at.region(); i < end; i++) {
                page.add(region(models.campaign(), cell, regions.get(i)));
            }
            if (end < regions.size()) {
                return new Cursor(at.partition(), cell, end);
            }
        }
        Cell next = models.cellAfter(at.partition(), cell);
        return new Cursor(next == null ? at.partition() + 1 : at.partition(), next, 0);
    }

    private static ObjectNode region(Campaign campaign, Cell cell, Region region) {
        ObjectNode json = Json.object().put("cell", cell.id());
        json.set("segments", Json.of(DecisionEvents.segments(campaign.segmentNames(), cell)));
        ranges(
                json.putObject("features"),
                campaign.featureNames(),
                campaign.grid().features(cell, region.positionLow()),
                campaign.grid().features(cell, region.positionHigh()));
        ranges(json.putObject("arm"), campaign.armNames(), region.armLow(), region.armHigh());
        return json.put("item", region.item())
                .put("decisions", region.decisions())
                .put("rewards", region.rewards())
                .put("estimate", region.estimate());
    }

    /** Leaves out an optional feature that the cell's contexts lack. */
    private static void ranges(ObjectNode json, List<String> names, double[] low, double[] high) {
        for (int i = 0; i < names.size(); i++) {
            if (!Double.isNaN(low[i])) {
                json.putObject(names.get(i)).put("min", low[i]).put("max", high[i]);
            }
        }
    }
}
