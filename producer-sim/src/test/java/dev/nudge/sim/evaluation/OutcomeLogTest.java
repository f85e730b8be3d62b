package dev.nudge.sim.evaluation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.nudge.bandit.AdaptivePolicy;
import dev.nudge.bandit.Allowed;
import dev.nudge.bandit.Arm;
import dev.nudge.bandit.ArmSpace;
import dev.nudge.bandit.Axis;
import dev.nudge.bandit.Box;
import dev.nudge.bandit.Choice;
import dev.nudge.bandit.ContextSpace;
import dev.nudge.bandit.Items;
import dev.nudge.bandit.Learner;
import dev.nudge.bandit.Policy;
import dev.nudge.bandit.RewardRules;
import dev.nudge.bandit.UniformPolicy;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Pricing;
import dev.nudge.bandit.catalogue.Catalogue;
import dev.nudge.events.Group;
import dev.nudge.events.Outcome;
import dev.nudge.events.OutcomeStatus;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The real policies write the logs, so their propensities must be on the scale that the evaluation assumes. */
class OutcomeLogTest {
    private static final ContextSpace CONTEXTS = new ContextSpace(List.of(), Map.of());
    private static final RewardRules REWARD = new RewardRules(-1, 2);
    private static final Axis HOUR = new Axis("hour", 10, 20);
    private static final List<String> NAMES = List.of("10", "12.5", "15", "17.5", "20");

    /** An arm earns (hour − 10) / 10. Each case gives a fixed arm and what it earns. */
    static Stream<Arguments> campaigns() {
        Axis stepped = new Axis("hour", 10, 20, 2.5);
        Catalogue catalogue = new Catalogue(List.of("hour"), NAMES, new double[][] {{10, 12.5, 15, 17.5, 20}});
        return Stream.of(
                Arguments.of(adaptive(new Items(NAMES)), "12.5", 0.25),
                Arguments.of(adaptive(catalogue), "12.5", 0.25),
                Arguments.of(adaptive(new Box(List.of(stepped))), "12:30", 0.25),
                Arguments.of(adaptive(new Box(List.of(HOUR))), "13", 0.3),
                Arguments.of(adaptive(new Box(List.of(HOUR, new Axis("size", 1, 2, 1)))), "size=2,hour=13", 0.3),
                Arguments.of(uniform(new Box(List.of(HOUR))), "13.4", 0.3),
                Arguments.of(uniform(new Items(NAMES)), "12.5", 0.25));
    }

    @ParameterizedTest
    @MethodSource("campaigns")
    void everyKindOfArmGivesItsTrueValues(Campaign campaign, String fixed, double earned) {
        List<Estimate> policies =
                Evaluation.of(played(campaign, 0.5, 6000).log(), List.of(fixed)).policies();

        assertThat(policies)
                .allSatisfy(policy ->
                        assertThat(policy.meanWeight()).as(policy.name()).isCloseTo(1, within(0.25)));
        assertThat(policies.get(1).doubt()).isNull();
        assertThat(policies.get(3).doubt()).isNull();
        assertThat(policies.get(0).estimate()).as("logged").isGreaterThan(0.6);
        assertThat(policies.get(1).estimate()).as("random").isCloseTo(0.5, within(0.03));
        assertThat(policies.get(2).estimate()).as("learned").isGreaterThan(0.85);
        assertThat(policies.get(3).estimate()).as("fixed").isCloseTo(earned, within(0.04));
    }

    @Test
    void aPolicyThatHasSettledLeavesALogThatCannotAnswer() {
        List<Estimate> policies = Evaluation.of(
                        played(adaptive(new Box(List.of(HOUR))), 0, 3000).log(), List.of("11"))
                .policies();

        assertThat(policies)
                .extracting(Estimate::reliable)
                .startsWith(true, false)
                .endsWith(false);
    }

    @Test
    void theControlGroupAndOtherCampaignsAreLeftOut() {
        OutcomeLog log = played(adaptive(new Items(NAMES)), 1, 200);
        Arm baseline = new Arm(new double[0], "10");
        log.add(outcome("c", List.of(), baseline, Group.CONTROL, null, 0, 0));
        log.add(outcome("other", List.of(), baseline, Group.LEARNING, 0.5, 0, 0));
        log.add(outcome("c", List.of(), new Arm(new double[0], "gone"), Group.LEARNING, 0.5, 0, 0));

        Evaluation evaluation = Evaluation.of(log.log(), List.of());

        assertThat(evaluation.rows()).isEqualTo(200);
        assertThat(String.join(" ", evaluation.warnings())).contains("control group's: 1 row", "no longer has: 1 row");
    }

    @Test
    void whatCannotBeAnsweredIsRefusedWithTheReason() {
        Campaign campaign = adaptive(new Box(List.of(new Axis("hour", 10, 20, 2.5))));
        OutcomeLog log = new OutcomeLog(campaign);
        Arm noon = new Arm(new double[] {12.5}, null);

        assertThatIllegalArgumentException().isThrownBy(log::log).withMessageContaining("no outcomes yet");
        log.add(outcome("c", List.of("hour"), noon, Group.CONTROL, null, 1, 0));
        assertThatIllegalArgumentException()
                .isThrownBy(log::log)
                .withMessageContainingAll("no propensities", "control.share");
        log.add(outcome("c", List.of("hour"), noon, Group.LEARNING, null, 1, 1));
        assertThatIllegalArgumentException()
                .isThrownBy(log::log)
                .withMessageContainingAll("no propensities", "policy.random");
        log.add(outcome("c", List.of("hour"), noon, Group.LEARNING, 0.5, 1, 2));
        Map.of("13", "the nearest is 12.5", "25", "outside its range", "day=15", "hour=N")
                .forEach((fixed, reason) -> assertThatIllegalArgumentException()
                        .isThrownBy(() -> Evaluation.of(log.log(), List.of(fixed)))
                        .withMessageContaining(reason));
    }

    private static OutcomeLog played(Campaign campaign, double randomShare, int rounds) {
        OutcomeLog log = new OutcomeLog(campaign);
        Learner learner = campaign.policy().learner();
        RandomGenerator random = new SplittableRandom(1);
        for (int round = 0; round < rounds; round++) {
            Choice choice = learner.decide(new double[0], gap -> true, Allowed.ALL, randomShare);
            Arm arm = choice.arm();
            double hour = arm.item() != null ? Double.parseDouble(arm.item()) : arm.values()[0];
            double reward = (hour - 10) / 10 + random.nextGaussian() / 10;
            learner.learn(new double[0], arm, reward);
            log.add(outcome("c", campaign.armNames(), arm, Group.LEARNING, choice.propensity(), reward, round));
        }
        return log;
    }

    private static Outcome outcome(
            String campaign, List<String> names, Arm arm, Group group, Double propensity, double reward, int round) {
        return Outcome.newBuilder()
                .setCampaign(campaign)
                .setCell("0")
                .setDecisionId("d" + round)
                .setEventId("e")
                .setTimestamp(Instant.ofEpochMilli(round))
                .setStatus(OutcomeStatus.REWARDED)
                .setArm(IntStream.range(0, names.size())
                        .boxed()
                        .collect(Collectors.toMap(names::get, i -> arm.values()[i])))
                .setItem(arm.item())
                .setLearnedReward(reward)
                .setGap(0)
                .setPaidMicros(0)
                .setGroup(group)
                .setPropensity(propensity)
                .build();
    }

    private static Campaign adaptive(ArmSpace arms) {
        return campaign(arms, new AdaptivePolicy(CONTEXTS, arms, REWARD, 1, 1));
    }

    private static Campaign uniform(ArmSpace arms) {
        return campaign(arms, new UniformPolicy(CONTEXTS, arms, REWARD, 0.2, 0.3, null));
    }

    private static Campaign campaign(ArmSpace arms, Policy policy) {
        return new Campaign(
                "c",
                CONTEXTS,
                arms,
                REWARD,
                policy,
                0,
                new Pricing(null, 1, Pricing.UNLIMITED, Pricing.UNLIMITED, Pricing.Period.TOTAL));
    }
}
