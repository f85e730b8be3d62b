package dev.nudge.streams.topology;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import dev.nudge.bandit.AdaptivePolicy;
import dev.nudge.bandit.Arm;
import dev.nudge.bandit.Axis;
import dev.nudge.bandit.ContextSpace;
import dev.nudge.bandit.RewardRules;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Control;
import dev.nudge.bandit.campaign.Pricing;
import dev.nudge.bandit.lift.GroupSums;
import dev.nudge.bandit.lift.Lift;
import dev.nudge.bandit.lift.LiftSums;
import dev.nudge.events.Context;
import dev.nudge.events.Group;
import dev.nudge.events.Outcome;
import dev.nudge.events.OutcomeStatus;
import dev.nudge.events.Recommendation;
import dev.nudge.events.Reward;
import dev.nudge.schemas.DeadLetter;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.lift.LiftBucket;
import dev.nudge.streams.store.Store;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Promises 14 and 15, and the ways to describe a reward, on several partitions. */
class ControlAndLimitsTest {
    private static final Arm BASELINE = new Arm(new double[] {0.33}, null);
    private static final RewardRules STARS = Rig.stars(RewardRules.Aggregation.FIRST, null);

    private int requests;

    @Test
    void theControlGroupGetsTheBaselineUnpaidAlsoInAPauseAndItsRewardsTeach() {
        Campaign shadow = Rig.campaign(STARS, 0, Rig.EUROS).with(new Control(1, BASELINE));
        try (PartitionedRig rig = new PartitionedRig(3, shadow)) {
            Recommendation first = rig.decide(context("a").build());
            assertThat(first)
                    .extracting("group", "arm", "gap", "offerMicros", "propensity")
                    .containsExactly(Group.CONTROL, Map.of("a", 0.33), 0.0, 0L, null);
            rig.answer(first, true, 5.0);
            assertThat(rig.all(Topic.OUTCOMES).get(0))
                    .extracting("group", "controlShare", "learnedReward")
                    .containsExactly(Group.CONTROL, 1.0, 5.0);

            rig.moveAll(Rig.parts(Rig.running(shadow, 3, 0, true)));
            assertThat(rig.decide(context("a").setBaselineArm(Map.of("a", 0.9)).build()))
                    .extracting("arm", "limitedBy")
                    .containsExactly(Map.of("a", 0.9), null);

            rig.moveAll(rig.instance(shadow.with(new Control(0, BASELINE)), 0));
            Recommendation live = rig.decide(context("a").build());
            assertThat(live.getGroup()).isEqualTo(Group.LEARNING);
            assertThat(live.getGreedyArm().get("a")).isCloseTo(0.33, within(0.05));
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 1})
    void aBaselineThatIsMissingOrOutOfRangeIsRefusedInBothGroups(double share) {
        try (PartitionedRig rig =
                new PartitionedRig(2, Rig.campaign(STARS, 0, Rig.EUROS).with(new Control(share, null)))) {
            rig.send(Topic.CONTEXTS, context("a").build());
            rig.send(
                    Topic.CONTEXTS,
                    context("a").setBaselineArm(Map.of("a", 2.0)).build());
            rig.settle();
            assertThat(rig.deadLetters())
                    .extracting(letter -> letter.code() + " " + letter.message())
                    .satisfiesExactly(
                            missing -> assertThat(missing).startsWith("BAD_CONTEXT baselineArm is missing"),
                            outside -> assertThat(outside).startsWith("BAD_CONTEXT baselineArm: a is 2"));
        }
    }

    @Test
    void theStoredSumsEqualTheOutcomesThroughAbortsAndAChangeOfShare() {
        RewardRules rules = new RewardRules(0, 5, Rig.WINDOW, RewardRules.Aggregation.FIRST, null, false, 0.5, null);
        Campaign campaign = Rig.campaign(rules, 0, Rig.EUROS);
        Random random = new Random(15);
        try (PartitionedRig rig = new PartitionedRig(3, campaign)) {
            for (double share : new double[] {0.2, 0.5}) {
                rig.moveAll(rig.instance(campaign.with(new Control(share, BASELINE)), 0));
                for (int i = 0; i < 150; i++) {
                    Recommendation decision = rig.decide(context("agent-" + random.nextInt(100))
                            .setFeatures(Map.of("x", random.nextDouble(3)))
                            .build());
                    rig.send(
                            Topic.REWARDS,
                            new Reward(
                                    decision.getDecisionId(),
                                    random.nextInt(5) > 0,
                                    random.nextInt(5) > 0 ? (Double) random.nextDouble(5) : null,
                                    null));
                    rig.work(random.nextInt(3), false);
                }
            }
            rig.pass(Rig.WINDOW.plusSeconds(1));
            rig.settle();

            LiftSums stored = new LiftSums();
            IntStream.range(0, 3)
                    .boxed()
                    .flatMap(partition -> rig.task(partition).entries(Store.LEDGER).stream())
                    .filter(entry -> entry.key.get()[0] == 'B')
                    .forEach(entry -> LiftBucket.decode(entry.value).addTo(stored));
            LiftSums published = new LiftSums();
            for (Outcome outcome : rig.all(Topic.OUTCOMES)) {
                double inflation = outcome.getReward() == null ? 0 : outcome.getPaidMicros() / 2e6;
                published.add(
                        outcome.getControlShare(),
                        Control.bucket(Control.place("c", outcome.getAgentId(), "")),
                        outcome.getGroup() == Group.CONTROL,
                        GroupSums.ONE_MADE.plus(
                                GroupSums.oneEnded(outcome.getLearnedReward(), inflation, outcome.getPaidMicros())));
            }
            assertThat(Lift.of(stored, campaign).measured()).isTrue();
            assertThat(Lift.of(stored, campaign))
                    .usingRecursiveComparison()
                    .withEqualsForType((a, b) -> Math.abs(a - b) < 1e-6, Double.class)
                    .isEqualTo(Lift.of(published, campaign));
        }
    }

    @Test
    void aDecisionKeepsWithinItsLimitsAndARepeatIgnoresNewOnes() {
        try (PartitionedRig rig = new PartitionedRig(2, Rig.campaign(STARS, 0, Rig.EUROS))) {
            rig.answer(rig.decide(context("a").build()), true, 5.0);
            Context limited = context("a")
                    .setArmMin(Map.of("a", 0.6))
                    .setArmMax(Map.of("a", 0.8))
                    .build();
            Recommendation decision = rig.decide(limited);
            assertThat(List.of(
                            decision.getArm().get("a"), decision.getGreedyArm().get("a")))
                    .allMatch(a -> a >= 0.6 && a <= 0.8);
            assertThat(decision.getGap()).as("against the best allowed arm").isZero();

            Context nothing =
                    Context.newBuilder(limited).setArmMin(Map.of("a", 0.9)).build();
            assertThat(rig.decide(nothing))
                    .extracting("repeat", "arm", "propensity")
                    .containsExactly(true, decision.getArm(), decision.getPropensity());
            rig.send(
                    Topic.CONTEXTS,
                    Context.newBuilder(nothing).setEventId("new").build());
            rig.settle();
            assertThat(rig.deadLetters())
                    .singleElement()
                    .extracting(DeadLetter::message)
                    .asString()
                    .contains("armMin.a", "armMax.a");
        }
    }

    @Test
    void withNoCompensationItExploresFreelyAndWritesNoGap() {
        try (PartitionedRig rig = new PartitionedRig(2, Rig.campaign(STARS, 0, Pricing.NONE))) {
            rig.answer(rig.decide(context("a").build()), true, 4.2);
            Recommendation decision = rig.decide(context("a").build());
            rig.answer(decision, true, 3.0);
            assertThat(decision.getArm()).isNotEqualTo(decision.getGreedyArm());
            assertThat(decision).extracting("gap", "offerMicros", "limitedBy").containsExactly(0.0, 0L, null);
            assertThat(rig.all(Topic.OUTCOMES).get(1))
                    .extracting("gap", "learnedReward")
                    .containsExactly(0.0, 3.0);
            assertThat(rig.all(Topic.COMPENSATIONS)).isEmpty();
        }
    }

    @Test
    void aClippedRatingKeepsItsPaymentAndADeclineTeachesUnpaid() {
        RewardRules rules = new RewardRules(0, 5, Rig.WINDOW, RewardRules.Aggregation.FIRST, null, true, 1.0, null);
        try (PartitionedRig rig = new PartitionedRig(2, Rig.campaign(rules, 0.5, Rig.EUROS))) {
            rig.answer(rig.decide(context("a").build()), true, 4.2);
            rig.answer(rig.decide(context("a").build()), false, null);
            rig.answer(rig.decide(context("a").build()), true, 900.0);
            assertThat(rig.all(Topic.OUTCOMES).subList(1, 3))
                    .extracting("status", "reward", "learnedReward", "paidMicros")
                    .containsExactly(
                            tuple(OutcomeStatus.DECLINED, null, 1.0, 0L),
                            tuple(OutcomeStatus.REWARDED, 5.0, 4.9, 400_000L));
        }
    }

    @Test
    void anOutcomeHasTheValuesThatItsContextGave() {
        ContextSpace contexts =
                new ContextSpace(List.of(new Axis("x", 0, 10, 0, false, true)), Map.of("city", List.of("Oslo", "*")));
        Campaign campaign = new Campaign(
                "c", contexts, Rig.ARMS, STARS, new AdaptivePolicy(contexts, Rig.ARMS, STARS, 2, 5), 0, Rig.EUROS);
        try (PartitionedRig rig = new PartitionedRig(1, campaign)) {
            rig.answer(
                    rig.decide(context("a").setSegments(Map.of("city", "Rome")).build()), true, 1.0);
            rig.answer(
                    rig.decide(context("a")
                            .setSegments(Map.of())
                            .setFeatures(Map.of())
                            .build()),
                    true,
                    2.0);
            assertThat(rig.all(Topic.OUTCOMES))
                    .extracting("features", "segments", "learnedReward")
                    .containsExactly(
                            tuple(Map.of("x", 0.5), Map.of("city", "Rome"), 1.0), tuple(Map.of(), Map.of(), 2.0));
        }
    }

    private Context.Builder context(String agentId) {
        return Context.newBuilder(Rig.context("e" + requests++, 0.5)).setAgentId(agentId);
    }
}
