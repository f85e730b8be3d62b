package dev.nudge.streams.messaging;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nudge.bandit.RewardRules;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.cluster.HopKey;
import dev.nudge.events.OutcomeStatus;
import dev.nudge.events.Recommendation;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.store.BatchedStore;
import dev.nudge.streams.store.Store;
import dev.nudge.streams.topology.Rig;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The test driver commits after every record, so these put many messages in one record to stay inside a transaction. */
class BatchesTest {
    private static final Campaign CAMPAIGN = Rig.campaign(Rig.stars(RewardRules.Aggregation.FIRST, null), 0, Rig.EUROS);

    @Test
    void messagesKeepTheirOrderInFewRecordsThatCountTheirInputs() {
        List<HopKey> keys = new ArrayList<>();
        List<HopMessage> toOne = new ArrayList<>();
        HopBatches batches = new HopBatches((key, value) -> {
            keys.add(HopKey.decode(key));
            if (HopKey.decode(key).partition() == 1) {
                toOne.addAll(HopFormat.decode(value));
            }
        });
        List<HopMessage> messages = IntStream.range(0, HopBatches.MAX_MESSAGES + 2)
                .<HopMessage>mapToObj(i -> i % 2 == 0 ? request("e" + i, 0) : new HopMessage.Tick(i))
                .toList();
        messages.forEach(message -> batches.add(1, message));
        batches.add(300, request("x".repeat(HopBatches.FULL_BYTES), 0));
        assertThat(keys).containsExactly(new HopKey(1, HopBatches.MAX_MESSAGES / 2), new HopKey(300, 1));
        batches.flush();
        batches.flush();
        assertThat(keys).hasSize(3).endsWith(new HopKey(1, 1));
        assertThat(toOne).isEqualTo(messages);
    }

    @Test
    void aRepeatFindsADecisionThatIsNotYetInTheStore() throws IOException {
        try (Rig rig = new Rig(CAMPAIGN)) {
            long now = rig.now().toEpochMilli();
            int distinct = BatchedStore.BATCH + 10;
            rig.hop(IntStream.range(0, 2 * distinct)
                    .mapToObj(i -> request("e" + i % distinct, now))
                    .toArray(HopMessage[]::new));
            List<Recommendation> sent = rig.read(Topic.RECOMMENDATIONS);
            assertThat(sent).filteredOn(Recommendation::getRepeat).hasSize(distinct);
            assertThat(rig.entries(Store.DECISIONS)).hasSize(distinct);
            assertThat(rig.account().totals().open()).isEqualTo(distinct);
        }
    }

    @Test
    void aSweepSeesWhatIsNotYetInTheStoreAndLeavesNothingBehind() throws IOException {
        try (Rig rig = new Rig(CAMPAIGN)) {
            long now = rig.now().toEpochMilli();
            rig.hop(request("e", now), new HopMessage.Reset("c"), new HopMessage.Tick(now + Rig.WINDOW.toMillis()));
            assertThat(rig.only(Topic.OUTCOMES).getStatus()).isEqualTo(OutcomeStatus.EXPIRED);
            assertThat(List.of(Store.DECISIONS, Store.REPEATS, Store.STATISTICS))
                    .allSatisfy(store -> assertThat(rig.entries(store)).isEmpty());
        }
    }

    private static HopMessage request(String eventId, long appendedAt) {
        return new HopMessage.Request(new HopMessage.Source(0, 0, appendedAt), Rig.context(eventId, 0));
    }
}
