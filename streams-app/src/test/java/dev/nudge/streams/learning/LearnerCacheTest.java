package dev.nudge.streams.learning;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.nudge.bandit.Learner;
import dev.nudge.bandit.Region;
import dev.nudge.bandit.RewardRules;
import dev.nudge.bandit.UniformPolicy;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Cell;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.expiry.ExpirySweeper;
import dev.nudge.streams.settings.Campaigns;
import dev.nudge.streams.store.Store;
import dev.nudge.streams.topology.Rig;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.processor.api.MockProcessorContext;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;
import org.junit.jupiter.api.Test;

class LearnerCacheTest {
    @Test
    void aLearnerThatLeftTheHeapComesBackFromTheStore() throws IOException {
        Campaign campaign = Rig.campaign(Rig.stars(RewardRules.Aggregation.FIRST, null), 0, Rig.EUROS);
        Campaigns.Running running = Rig.running(campaign, 1, 0, false).get("c");
        try (Rig rig = new Rig(campaign)) {
            rig.decide();
            LearnerCache learners =
                    new LearnerCache(rig.store(Store.STATISTICS), 0, 1, new LearnerMemory(1 << 20), () -> true);
            Cell cell = new Cell(List.of("Oslo"), 0);
            Learner first = learners.change(running, 0, cell, learner -> learner);
            learners.change(running, 0, cell, learner -> learner.decide(new double[1], gap -> true));
            assertThat(learners.<Learner>change(running, 0, cell, learner -> learner))
                    .isSameAs(first);
            for (int other = 1; other < 3000; other++) {
                learners.change(running, 0, new Cell(List.of("Oslo"), other), Learner::size);
            }
            long readBefore = learners.entriesRead();
            Learner again = learners.change(running, 0, cell, learner -> learner);
            assertThat(again).isNotSameAs(first);
            assertThat(learners.entriesRead() - readBefore).isGreaterThanOrEqualTo(again.size());
            assertThat(again.regions())
                    .as("with the decision that no commit had saved")
                    .extracting(Region::decisions)
                    .containsExactly(1L, 1L);
        }
    }

    @Test
    void theCachesOfAProcessShareOneLimit() {
        Campaign campaign = Rig.campaign(Rig.stars(RewardRules.Aggregation.FIRST, null), 0, Rig.EUROS);
        Campaigns.Running running = Rig.running(campaign, 1, 0, false).get("c");
        LearnerMemory memory = new LearnerMemory(1 << 20);
        List<LearnerCache> caches = new ArrayList<>();
        List<WeakReference<Learner>> learners = new ArrayList<>();
        for (int task = 0; task < 6; task++) {
            KeyValueStore<Bytes, byte[]> store =
                    Stores.inMemoryKeyValueStore("s").get();
            store.init(new MockProcessorContext<>().getStateStoreContext(), store);
            caches.add(new LearnerCache(store, 0, 1, memory, () -> true));
            for (int cell = 0; cell < 2000; cell++) {
                learners.add(caches.get(task).change(running, 0, new Cell(List.of("Oslo"), cell), WeakReference::new));
            }
        }
        caches.forEach(LearnerCache::trim);
        await().untilAsserted(() -> {
            System.gc();
            assertThat(learners.stream()
                            .map(WeakReference::get)
                            .filter(Objects::nonNull)
                            .mapToLong(Learner::heapBytes)
                            .sum())
                    .isBetween(100_000L, 1L << 20);
        });
        caches.forEach(LearnerCache::close);
    }

    @Test
    void aSweepStopsEarlyWhenItMustReadLargeCellsFromTheStore() throws IOException {
        int arms = 1000;
        int cells = ExpirySweeper.MAX_ENTRIES_READ / arms + 10;
        RewardRules stars = Rig.stars(RewardRules.Aggregation.FIRST, 3.0);
        UniformPolicy policy = new UniformPolicy(Rig.CONTEXTS, Rig.ARMS, stars, 1.0 / arms, 5, null);
        Campaign campaign = new Campaign("c", Rig.CONTEXTS, Rig.ARMS, stars, policy, 0, Rig.EUROS);
        Campaigns.Running running = Rig.running(campaign, 1, 0, false).get("c");
        try (Rig rig = new Rig(campaign)) {
            LearnerCache filling =
                    new LearnerCache(rig.store(Store.STATISTICS), 0, 1, new LearnerMemory(1 << 20), () -> true);
            for (int i = 0; i < cells * arms; i++) {
                Cell cell = new Cell(List.of("Oslo"), i / arms);
                filling.change(running, 0, cell, learner -> learner.decide(new double[1], gap -> true));
            }
            filling.flush();
            for (int cell = 0; cell < cells; cell++) {
                rig.pass(Duration.ofMillis(1));
                rig.decide(Rig.context("request", (cell + 0.5) * 10 / arms));
            }

            rig.endWindow();
            assertThat(rig.read(Topic.OUTCOMES)).hasSize(ExpirySweeper.MAX_ENTRIES_READ / arms);
            rig.pass(ExpirySweeper.PAUSE);
            assertThat(rig.read(Topic.OUTCOMES)).hasSize(10);
        }
    }
}
