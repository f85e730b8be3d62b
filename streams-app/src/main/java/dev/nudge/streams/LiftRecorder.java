package dev.nudge.streams;

import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.lift.Interval;
import dev.nudge.cluster.Cluster;
import dev.nudge.streams.http.query.LiftViews;
import dev.nudge.streams.lift.LiftPoint;
import dev.nudge.streams.messaging.BrokerClock;
import dev.nudge.streams.messaging.HopBroadcaster;
import dev.nudge.streams.messaging.HopMessage;
import dev.nudge.streams.settings.Campaigns;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.utils.Bytes;

/** Notes each lift as it stands, whenever it has grown enough for a new point. */
final class LiftRecorder {
    private final Campaigns campaigns;
    private final LiftViews lifts;
    private final HopBroadcaster hop;
    private final BrokerClock clock;
    private final Map<String, Bytes> latest = new HashMap<>();

    LiftRecorder(Campaigns campaigns, LiftViews lifts, HopBroadcaster hop, BrokerClock clock) {
        this.campaigns = campaigns;
        this.lifts = lifts;
        this.hop = hop;
        this.clock = clock;
    }

    void note() {
        campaigns.all().stream()
                .map(Campaigns.Running::campaign)
                .filter(campaign -> campaign.control() != null)
                .forEach(this::note);
    }

    private void note(Campaign campaign) {
        LiftViews.Reading reading = lifts.read(campaign);
        Interval net = reading.lift().netMicros();
        if (net != null && reading.lift().measured() && !reading.partial()) {
            LiftPoint point = new LiftPoint(
                    campaign.name(), clock.milliseconds(), reading.lift().compared(), net);
            if (!point.key().equals(latest.get(campaign.name()))) {
                Cluster.await(hop.send(0, new HopMessage.AboutLift(point)));
                latest.put(campaign.name(), point.key());
            }
        }
    }
}
