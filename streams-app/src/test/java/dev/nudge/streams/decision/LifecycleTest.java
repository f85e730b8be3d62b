package dev.nudge.streams.decision;

import static dev.nudge.bandit.RewardRules.Aggregation.FIRST;
import static dev.nudge.bandit.RewardRules.Aggregation.SUM;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import dev.nudge.bandit.RewardRules;
import dev.nudge.bandit.campaign.Pricing;
import dev.nudge.events.CompensationStatus;
import dev.nudge.events.Context;
import dev.nudge.events.Limit;
import dev.nudge.events.OutcomeStatus;
import dev.nudge.events.Recommendation;
import dev.nudge.events.Reward;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.expiry.ExpirySweeper;
import dev.nudge.streams.ledger.Count;
import dev.nudge.streams.ledger.History;
import dev.nudge.streams.messaging.HopMessage;
import dev.nudge.streams.store.Store;
import dev.nudge.streams.topology.PromisesModelTest;
import dev.nudge.streams.topology.Rig;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The promises, one example each. {@link PromisesModelTest} tries them in combination. */
class LifecycleTest {
    private static final RewardRules STARS = Rig.stars(FIRST, null);

    private Rig rig;

    @AfterEach
    void close() throws IOException {
        rig.close();
    }

    private void start(RewardRules reward, double drift, Pricing pricing) {
        rig = new Rig(Rig.campaign(reward, drift, pricing)).taught();
    }

    @Test
    void anOfferIsPaidOnAcceptanceAndRatedLaterLessItsDrift() {
        start(STARS, 0.5, Rig.EUROS);
        Recommendation decision = rig.decide();
        assertThat(decision.getOfferMicros()).as("4.2 - 4.0 at 2.00").isEqualTo(400_000);
        assertThat(decision.getDecisionId()).matches("[\\w-]{28}");
        assertThat(rig.only(Topic.COMPENSATIONS))
                .extracting("status", "period", "budgetMicros")
                .containsExactly(CompensationStatus.OFFERED, "total", null);

        rig.answer(decision, true, null);
        assertThat(rig.only(Topic.COMPENSATIONS))
                .extracting("status", "amountMicros", "agentId")
                .containsExactly(CompensationStatus.PAYABLE, 400_000L, "agent");
        assertThat(rig.read(Topic.OUTCOMES)).isEmpty();

        rig.answer(decision, false, null);
        rig.answer(decision, true, 3.0);
        rig.answer(decision, true, 1.0);
        assertThat(rig.only(Topic.OUTCOMES))
                .extracting("status", "reward", "learnedReward", "paidMicros", "features", "segments")
                .containsExactly(OutcomeStatus.REWARDED, 3.0, 2.9, 400_000L, Map.of("x", 0.0), Map.of("city", "Oslo"));
        assertThat(rig.read(Topic.COMPENSATIONS)).isEmpty();
        assertThat(rig.account().totals().get(Count.IGNORED_REWARDS)).isEqualTo(2);
    }

    @Test
    void silenceTeachesTheDefaultWithNoDriftTakenOffAndADeclineTeachesNothing() {
        start(Rig.stars(FIRST, 2.0), 0.5, Rig.EUROS);
        rig.answer(rig.decide(), false, Double.NaN);
        rig.answer(rig.decide(), true, null);
        rig.pass(Duration.ofMillis(1));
        rig.decide();
        rig.endWindow();
        assertThat(rig.read(Topic.OUTCOMES))
                .extracting("status", "reward", "learnedReward", "paidMicros")
                .containsExactly(
                        tuple(OutcomeStatus.DECLINED, null, null, 0L),
                        tuple(OutcomeStatus.ACCEPTED, null, 2.0, 400_000L),
                        tuple(OutcomeStatus.EXPIRED, null, 2.0, 0L));
    }

    @Test
    void aSumTakesABoundedNumberOfRewardIds() {
        rig = new Rig(Rig.campaign(Rig.stars(SUM, null), 0, Rig.EUROS));
        String id = rig.decide().getDecisionId();
        for (int i = 0; i <= Settlement.MAX_REWARD_IDS; i++) {
            rig.send(Topic.REWARDS, new Reward(id, true, 0.001, "r" + i), rig.now());
        }
        rig.endWindow();
        assertThat(rig.only(Topic.OUTCOMES).getReward()).isCloseTo(1, within(1e-9));
        assertThat(rig.deadLetterCodes()).containsExactly("BAD_REWARD");
    }

    @Test
    void theClockAloneExpiresNothingAndARewardAppendedInTimeCountsHoweverLate() {
        start(STARS, 0, Rig.EUROS);
        Recommendation decision = rig.decide();
        rig.pass(Duration.ofDays(1));
        rig.hop(new HopMessage.Tick(decision.getExpiresAt().toEpochMilli() - 1));
        Reward reward = new Reward(decision.getDecisionId(), true, 5.0, null);
        rig.send(Topic.REWARDS, reward, decision.getExpiresAt().plusMillis(1));
        assertThat(rig.deadLetterCodes()).containsExactly("UNKNOWN_DECISION");
        rig.send(Topic.REWARDS, reward, decision.getExpiresAt());
        assertThat(rig.only(Topic.OUTCOMES).getStatus()).isEqualTo(OutcomeStatus.REWARDED);
    }

    @Test
    void theSameEventIdInAnotherCellIsAnotherContext() {
        start(STARS, 0, Rig.EUROS);
        String first = rig.decide(Rig.context("e", 5.0)).getDecisionId();
        assertThat(rig.decide(Rig.context("e", 5.5)).getDecisionId()).isEqualTo(first);
        assertThat(rig.decide(Rig.context("e", 7.0)).getDecisionId()).isNotEqualTo(first);
    }

    @Test
    void aFeatureOutOfRangeSnapsAndIsCounted() {
        start(STARS, 0, Rig.EUROS);
        assertThat(rig.decide(new Context(
                                "c", "e", null, Map.of("x", 99.0, "extra", Double.NaN), Map.of("city", "Oslo")))
                        .getCell())
                .isEqualTo("Oslo/9");
        assertThat(rig.account().totals().get(Count.SNAPPED_FEATURES)).isOne();
    }

    @Test
    void overMaxOfferItTakesTheGreedyArmUnpaid() {
        start(STARS, 0, Rig.euros(390_000, Pricing.UNLIMITED, Pricing.Period.TOTAL));
        Recommendation decision = rig.decide();
        assertThat(decision)
                .extracting("limitedBy", "offerMicros", "arm")
                .containsExactly(Limit.MAX_OFFER, 0L, decision.getGreedyArm());
        assertThat(rig.read(Topic.COMPENSATIONS)).isEmpty();
    }

    @Test
    void yesterdaysVoidFreesNoneOfTodaysBudget() {
        start(STARS, 0, Rig.euros(1_000_000, 400_000, Pricing.Period.DAY));
        rig.pass(Duration.ofHours(12).minusMinutes(1));
        Recommendation yesterday = rig.decide();
        assertThat(rig.decide().getLimitedBy()).isEqualTo(Limit.BUDGET);
        rig.pass(Duration.ofMinutes(2));
        Recommendation today = rig.decide();
        rig.answer(yesterday, false, null);
        assertThat(rig.decide().getLimitedBy()).isEqualTo(Limit.BUDGET);
        rig.answer(today, false, null);
        assertThat(rig.decide().getOfferMicros()).isEqualTo(400_000);
        assertThat(rig.read(Topic.COMPENSATIONS).stream().map(event -> event.getStatus() + " " + event.getPeriod()))
                .containsExactly(
                        "OFFERED 2030-01-01",
                        "OFFERED 2030-01-02",
                        "VOID 2030-01-01",
                        "VOID 2030-01-02",
                        "OFFERED 2030-01-02");
    }

    @Test
    void manyDecisionsExpireInBatchesAndLeaveTheStores() {
        start(STARS, 0, Rig.EUROS);
        rig.pass(Duration.ofMillis(1));
        for (int i = 0; i < ExpirySweeper.BATCH + 10; i++) {
            rig.decide();
        }
        rig.endWindow();
        assertThat(rig.read(Topic.OUTCOMES))
                .as("one of the batch was already rated")
                .hasSize(ExpirySweeper.BATCH - 1);
        rig.pass(ExpirySweeper.PAUSE);
        assertThat(rig.read(Topic.OUTCOMES)).hasSize(11);
        assertThat(rig.entries(Store.DECISIONS)).isEmpty();
        assertThat(rig.entries(Store.REPEATS)).isEmpty();
    }

    @Test
    void aResetDeletesTheStatisticsAndEarlierDecisionsStillSettle() {
        start(STARS, 0, Rig.EUROS);
        Recommendation earlier = rig.decide();
        rig.hop(new HopMessage.Reset("c"));
        rig.answer(earlier, true, 5.0);
        rig.tick();
        assertThat(rig.only(Topic.OUTCOMES))
                .extracting("reward", "learnedReward", "paidMicros")
                .containsExactly(5.0, null, 400_000L);
        assertThat(rig.entries(Store.STATISTICS)).isEmpty();
        assertThat(rig.account().allowance().spent(0)).isEqualTo(400_000);
    }

    @Test
    void historyIsBounded() {
        start(STARS, 0, Rig.EUROS);
        for (int i = 0; i < 2 * History.QUARTER_HOUR.buckets(); i++) {
            rig.pass(Duration.ofMillis(History.QUARTER_HOUR.stepMillis()));
            rig.decide();
        }
        assertThat(History.QUARTER_HOUR.keys("c").read(rig.store(Store.LEDGER), 10_000))
                .hasSize(History.QUARTER_HOUR.buckets());
        assertThat(History.MONTH.keys("c").read(rig.store(Store.LEDGER), 10).stream()
                        .mapToLong(entry ->
                                History.Bucket.decode(entry.value).totals().get(Count.DECISIONS))
                        .sum())
                .isEqualTo(rig.account().totals().get(Count.DECISIONS));
    }
}
