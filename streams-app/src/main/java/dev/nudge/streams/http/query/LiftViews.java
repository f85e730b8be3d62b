package dev.nudge.streams.http.query;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.lift.Interval;
import dev.nudge.bandit.lift.Lift;
import dev.nudge.bandit.lift.LiftSums;
import dev.nudge.streams.http.response.HttpProblem;
import dev.nudge.streams.http.response.Json;
import dev.nudge.streams.lift.LiftBucket;
import dev.nudge.streams.lift.LiftPoint;
import dev.nudge.streams.settings.Campaigns;
import dev.nudge.streams.store.Store;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Each campaign's lift over all instances, and how it has narrowed. */
public final class LiftViews {
    /** @param partial whether some partition did not answer */
    public record Reading(Lift lift, boolean partial) {}

    private final Campaigns campaigns;
    private final ClusterState state;

    public LiftViews(Campaigns campaigns, ClusterState state) {
        this.campaigns = campaigns;
        this.state = state;
    }

    public Reading read(Campaign campaign) {
        ClusterState.Gathered gathered = state.readAll(Store.LEDGER, LiftBucket.keys(campaign.name()));
        LiftSums sums = new LiftSums();
        gathered.entries().forEach(entry -> LiftBucket.decode(entry.value).addTo(sums));
        return new Reading(Lift.of(sums, campaign), gathered.partial());
    }

    /** @throws HttpProblem 503 while a partition does not answer, since its cells could turn the verdict */
    public ObjectNode lift(String name) {
        Campaign campaign = campaigns.get(name).campaign();
        Reading reading = read(campaign);
        if (reading.partial()) {
            throw new HttpProblem(503, "some partitions are being moved, or their instance does not answer");
        }
        return Json.object()
                .put("campaign", name)
                .put("currency", Objects.toString(campaign.pricing().currency(), null))
                .setAll(json(reading.lift()));
    }

    public static ObjectNode json(Lift lift) {
        ObjectNode json = Json.object().put("verdict", lift.verdict().name());
        json.set("learning", Json.of(lift.learning()));
        json.set("control", Json.of(lift.control()));
        interval(json.putObject("reward"), lift.reward());
        interval(json.putObject("netMicros"), lift.netMicros());
        return json.put("compared", lift.compared())
                .put("measured", lift.measured())
                .set("warnings", Json.of(lift.warnings()));
    }

    /** Oldest first. */
    public ArrayNode history(String name) {
        ArrayNode points = Json.object().arrayNode();
        state.read(Store.LEDGER, 0, LiftPoint.keys(name), Integer.MAX_VALUE).stream()
                .map(entry -> LiftPoint.decode(entry.value))
                .forEach(point -> interval(
                        points.addObject().put("at", point.at()).put("compared", point.compared()), point.netMicros()));
        return points;
    }

    private static void interval(ObjectNode json, @Nullable Interval interval) {
        if (interval == null) {
            json.putNull("estimate").putNull("low").putNull("high");
        } else {
            json.put("estimate", interval.estimate()).put("low", interval.low()).put("high", interval.high());
        }
    }
}
