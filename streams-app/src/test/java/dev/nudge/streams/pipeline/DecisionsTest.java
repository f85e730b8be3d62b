package dev.nudge.streams.pipeline;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nudge.bandit.RewardRules;
import dev.nudge.streams.state.Decision;
import dev.nudge.streams.state.Store;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class DecisionsTest {
    @Test
    void aSweepThatStopsEarlyMissesNothing() throws IOException {
        try (Rig rig = new Rig(Rig.campaign(Rig.stars(RewardRules.Aggregation.FIRST, null), 0, Rig.EUROS))) {
            for (int i = 0; i < 3; i++) {
                rig.decide();
                rig.pass(Duration.ofSeconds(1));
            }
            long watermark = rig.now().plus(Rig.WINDOW).toEpochMilli();
            Decisions decisions = new Decisions(0, rig.store(Store.DECISIONS), rig.store(Store.REPEATS));
            List<Decision> due = decisions.due(watermark, 10);
            decisions.forget("c", due.get(0));
            assertThat(decisions.due(watermark, 10))
                    .extracting(Decision::id)
                    .containsExactly(due.get(1).id(), due.get(2).id());
        }
    }
}
