package dev.nudge.streams.agent;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;

class TopAgentsTest {
    @Test
    void aFarmerStandsOutAmongManyAgentsInBoundedSpace() {
        TopAgents top = new TopAgents(0);
        for (int i = 0; i < 100_000; i++) {
            top.add(i % 100 == 0 ? "farmer" : "agent-" + i, 10);
        }
        top.add("farmer", -500);
        top.add("never seen", -10);
        Map<String, Long> promised = new HashMap<>();
        TopAgents.decode(top.encode()).forEach(promised::put);
        assertThat(promised)
                .hasSizeLessThanOrEqualTo(TopAgents.CAPACITY)
                .containsEntry("farmer", 9500L)
                .doesNotContainKey("never seen");
    }
}
