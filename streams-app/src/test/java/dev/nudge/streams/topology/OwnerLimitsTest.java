package dev.nudge.streams.topology;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nudge.bandit.RewardRules;
import dev.nudge.bandit.campaign.BudgetCalendar;
import dev.nudge.bandit.campaign.Pricing;
import dev.nudge.events.Compensation;
import dev.nudge.events.CompensationStatus;
import dev.nudge.events.Context;
import dev.nudge.events.Limit;
import dev.nudge.events.Recommendation;
import dev.nudge.events.Reward;
import dev.nudge.schemas.DeadLetter;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.agent.AgentSpending;
import dev.nudge.streams.messaging.HopMessage;
import dev.nudge.streams.store.Store;
import java.time.Duration;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;

/** Promises 10, 11 and 13, and pacing, on several partitions. */
class OwnerLimitsTest {
    private static final long OFFER = 400_000;
    private static final long CAP = 10 * OFFER;
    private static final BudgetCalendar OSLO_DAYS = new BudgetCalendar(Pricing.Period.DAY, ZoneId.of("Europe/Oslo"));

    private int requests;

    @Property(tries = 4, seed = "14", shrinking = ShrinkingMode.OFF)
    void noAgentPassesTheCapThroughAbortsAndAFarmerReachesIt(@ForAll long seed) {
        Random random = new Random(seed);
        try (PartitionedRig rig = taught(capped(CAP))) {
            Set<String> answered = new HashSet<>();
            for (int step = 0; step < 300; step++) {
                Context context = context("farmer-" + random.nextInt(2), random.nextInt(10));
                IntStream.range(0, 1 + random.nextInt(2)).forEach(copy -> rig.send(Topic.CONTEXTS, context));
                rig.work(random.nextInt(4), random.nextInt(4) > 0);
                if (step % 10 == 0) {
                    rig.all(Topic.RECOMMENDATIONS).stream()
                            .filter(decision -> decision.getOfferMicros() > 0 && answered.add(decision.getDecisionId()))
                            .forEach(offer -> rig.send(
                                    Topic.REWARDS,
                                    new Reward(offer.getDecisionId(), random.nextBoolean(), null, null)));
                }
            }
            rig.settle();
            IntStream.range(0, 40).forEach(i -> rig.decide(context("farmer-" + i % 2, i / 4)));

            Map<String, Long> promised = new HashMap<>();
            for (Compensation event : rig.all(Topic.COMPENSATIONS)) {
                long sign = event.getStatus() == CompensationStatus.OFFERED
                        ? 1
                        : event.getStatus() == CompensationStatus.VOID ? -1 : 0;
                assertThat(promised.merge(event.getAgentId(), sign * event.getAmountMicros(), Long::sum))
                        .isLessThanOrEqualTo(CAP);
            }
            assertThat(promised).containsOnly(Map.entry("farmer-0", CAP), Map.entry("farmer-1", CAP));
        }
    }

    @Test
    void theCapIsForOneAgentAndOnePeriodAndItsStateGoesWithThePeriod() {
        try (PartitionedRig rig = taught(capped(OFFER))) {
            assertThat(rig.decide(context("a", 0)).getOfferMicros()).isEqualTo(OFFER);
            assertThat(rig.decide(context("a", 1)))
                    .extracting("offerMicros", "limitedBy")
                    .containsExactly(0L, Limit.PER_AGENT);
            assertThat(rig.decide(context(null, 1)))
                    .extracting("offerMicros", "limitedBy")
                    .containsExactly(0L, Limit.PER_AGENT);
            Recommendation other = rig.decide(context("b", 1));
            rig.answer(other, true, null);
            assertThat(other.getOfferMicros()).isEqualTo(OFFER);
            assertThat(agentEntries(rig)).isEqualTo(2);

            rig.pass(Duration.ofHours(11).plusSeconds(1));
            rig.settle();
            assertThat(agentEntries(rig)).as("after midnight in Oslo").isZero();
            assertThat(rig.decide(context("b", 2)).getOfferMicros()).isEqualTo(OFFER);
        }
    }

    @Test
    void aReservationDoesNotOutliveItsCap() {
        try (PartitionedRig rig = taught(capped(CAP))) {
            rig.decide(context("a", 0));
            int owner = AgentSpending.partition("c", "a", rig.partitions);
            rig.send(Topic.CONTEXTS, context("a", 1));
            rig.work(owner, true);
            rig.moveAll(rig.instance(Rig.campaign(stars(), 0, capped(OFFER)), 0));
            rig.settle();
            assertThat(rig.all(Topic.COMPENSATIONS)).hasSize(1);
        }
    }

    @Test
    void aCampaignWithNoCapSendsNoMessagesAboutAgents() {
        try (PartitionedRig rig = taught(Rig.EUROS)) {
            rig.answer(rig.decide(context("a", 0)), false, null);
            assertThat(rig.messages(HopMessage.Reserve.class)
                            + rig.messages(HopMessage.Release.class)
                            + agentEntries(rig))
                    .isZero();
        }
    }

    @Test
    void aRepeatWithAnotherAgentIsRefusedAndReservesNothing() {
        try (PartitionedRig rig = taught(capped(OFFER))) {
            Context first = context("a", 0);
            rig.decide(first);
            int answers = rig.all(Topic.RECOMMENDATIONS).size();
            for (String other : new String[] {"b", null}) {
                rig.send(
                        Topic.CONTEXTS,
                        Context.newBuilder(first).setAgentId(other).build());
            }
            rig.settle();
            assertThat(rig.all(Topic.RECOMMENDATIONS)).hasSize(answers);
            assertThat(rig.deadLetters()).extracting(DeadLetter::code).containsExactly("BAD_CONTEXT", "BAD_CONTEXT");
            assertThat(rig.decide(context("b", 1)).getOfferMicros()).isEqualTo(OFFER);
        }
    }

    @Test
    void aPauseAnswersWithTheGreedyArmAndLetsOpenOffersSettleAndTeach() {
        try (PartitionedRig rig = taught(Rig.EUROS)) {
            Recommendation open = rig.decide(context("a", 0));
            rig.moveAll(Rig.parts(Rig.running(Rig.campaign(stars(), 0, Rig.EUROS), rig.partitions, 0, true)));
            Recommendation paused = rig.decide(context("a", 0));
            assertThat(paused)
                    .extracting("offerMicros", "limitedBy", "arm")
                    .containsExactly(0L, Limit.PAUSED, paused.getGreedyArm());
            rig.answer(open, true, 5.0);
            assertThat(rig.all(Topic.COMPENSATIONS))
                    .extracting(Compensation::getStatus)
                    .containsExactly(CompensationStatus.OFFERED, CompensationStatus.PAYABLE);
            assertThat(rig.decide(context("a", 0)).getArm()).isEqualTo(open.getArm());
        }
    }

    @Test
    void pacingReleasesTheBudgetOverItsPeriod() {
        long budget = 240 * OFFER;
        try (PartitionedRig rig =
                taught(new Pricing(Rig.EUROS.currency(), 2, OFFER, budget, OSLO_DAYS, true, Pricing.UNLIMITED))) {
            rig.pass(Duration.ofHours(11));
            long promised = 0;
            for (int hour = 0; hour < 4; hour++) {
                Recommendation decision = null;
                for (int i = 0; i < 40; i++) {
                    rig.pass(Duration.ofMillis(500));
                    decision = rig.decide(context("a", i / 10));
                    promised += decision.getOfferMicros();
                    rig.answer(decision, true, null);
                }
                assertThat(promised)
                        .isBetween(budget * (hour + 1) / 24 - rig.partitions * OFFER, budget * (hour + 1) / 24);
                assertThat(decision.getLimitedBy()).isEqualTo(Limit.PACING);
                rig.pass(Duration.ofHours(1).minusSeconds(20));
            }
        }
    }

    private static long agentEntries(PartitionedRig rig) {
        return IntStream.range(0, rig.partitions)
                .boxed()
                .flatMap(partition -> rig.task(partition).entries(Store.LEDGER).stream())
                .filter(entry -> entry.key.get()[0] == 'G')
                .count();
    }

    private static Pricing capped(long perAgent) {
        return new Pricing(Rig.EUROS.currency(), 2, 3 * OFFER, Pricing.UNLIMITED, OSLO_DAYS, false, perAgent);
    }

    private static RewardRules stars() {
        return Rig.stars(RewardRules.Aggregation.FIRST, null);
    }

    /** Each of the ten cells then wants to make offers of 40 cents. */
    private PartitionedRig taught(Pricing pricing) {
        PartitionedRig rig = new PartitionedRig(4, Rig.campaign(stars(), 0, pricing));
        IntStream.range(0, 10).forEach(cell -> rig.answer(rig.decide(context("teacher", cell)), true, 4.2));
        return rig;
    }

    private Context context(String agentId, int cell) {
        return Context.newBuilder(Rig.context("e" + requests++, cell + 0.5))
                .setAgentId(agentId)
                .build();
    }
}
