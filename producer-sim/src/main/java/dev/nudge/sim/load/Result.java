package dev.nudge.sim.load;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;

/**
 * What a run came to.
 *
 * @param total with the latencies of the whole run, and the seconds until its last recommendation
 * @param fifths the state after each fifth of the recommendations
 * @param generatorLimited the simulator had no time to spare, so the figures say more about it than about the service
 */
public record Result(Sample total, List<Sample> fifths, boolean generatorLimited) {
    public double roundsPerSecond() {
        return total.recommendations() / total.seconds();
    }

    public ObjectNode json() {
        ObjectMapper mapper = new ObjectMapper();
        ObjectNode json = mapper.createObjectNode()
                .put("rounds", total.rounds())
                .put("recommendations", total.recommendations())
                .put("rewards", total.rewards())
                .put("regret", total.regret())
                .put("compensation", total.compensation())
                .put("paidMicros", total.paidMicros())
                .put("seconds", total.seconds())
                .put("roundsPerSecond", roundsPerSecond())
                .put("generatorLimited", generatorLimited);
        return json.set("latencyMs", mapper.valueToTree(total.latency()));
    }
}
