package dev.nudge.bandit.lift;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.nudge.bandit.Axis;
import dev.nudge.bandit.Box;
import dev.nudge.bandit.ContextSpace;
import dev.nudge.bandit.RewardRules;
import dev.nudge.bandit.UniformPolicy;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Control;
import dev.nudge.bandit.campaign.PolicyOptions;
import dev.nudge.bandit.campaign.Pricing;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.NullSource;
import org.junit.jupiter.params.provider.ValueSource;

class LiftTest {
    private static final int LOOK_EVERY = 100;
    private static final Box ARMS = new Box(List.of(new Axis("a", 0, 1)));
    private static final ContextSpace NO_CONTEXT = new ContextSpace(List.of(), Map.of());

    /** Agents with tastes of their own, of whom a few ask far more often than the rest. */
    private static final class Crowd {
        final LiftSums sums = new LiftSums();
        final SplittableRandom random;
        final long[] places;
        final double[] tastes;

        Crowd(int run, int agents) {
            random = new SplittableRandom(run).split();
            places = IntStream.range(0, agents)
                    .mapToLong(i -> Control.place("c", run + "-" + i, ""))
                    .toArray();
            tastes = random.doubles(agents).map(u -> u - 0.5).toArray();
        }

        /** A third of the learning group is paid 0.2 reward units, and reports half of that on top. */
        void visit(int times, double share, double level, double effect, double unratedIfLearning) {
            Control control = new Control(share, null);
            for (int i = 0; i < times; i++) {
                int agent = (int) (Math.pow(random.nextDouble(), 2) * places.length);
                boolean inControl = control.holds(places[agent]);
                double paid = !inControl && random.nextInt(3) == 0 ? 0.2 : 0;
                double reward =
                        level + tastes[agent] + 0.2 * random.nextGaussian() + (inControl ? 0 : effect) + paid / 2;
                GroupSums ended = !inControl && random.nextDouble() < unratedIfLearning
                        ? GroupSums.oneEnded(null, 0, 0)
                        : GroupSums.oneEnded(reward, paid, (long) (paid * 1e6));
                sums.add(share, Control.bucket(places[agent]), inControl, GroupSums.ONE_MADE.plus(ended));
            }
        }
    }

    @Test
    void theBoundaryIsThePublishedOne() {
        assertThat(DoubleStream.of(500, 5000, 1e6).map(n -> Math.round(100 * Boundary.of((long) n)) / 100.0))
                .containsExactly(3.86, 3.04, 3.66);
    }

    @Test
    void withNoEffectItSeldomSaysGainHoweverOftenItIsRead() {
        Campaign campaign = campaign(null, 10);

        long gains = runsThatEver(1000, 0, campaign, lift -> lift.verdict() == Lift.Verdict.GAIN);
        System.out.println(gains + " of 1,000 runs ever said GAIN");
        assertThat(gains).isLessThanOrEqualTo(50);
    }

    @ParameterizedTest
    @NullSource
    @ValueSource(doubles = 0.5)
    void theIntervalCoversATrueEffectAtEveryLook(Double knownDrift) {
        double net = 1e6 * (10 * 0.1 - 0.2 / 3);
        long missed = runsThatEver(
                1000,
                0.1,
                campaign(knownDrift, 10),
                lift -> lift.reward() != null
                        && (lift.reward().low() > 0.1
                                || lift.reward().high() < 0.1
                                || lift.netMicros().low() > net
                                || lift.netMicros().high() < net));
        System.out.println(
                "With a known drift of " + knownDrift + ", " + missed + " of 1,000 runs ever missed the true effect");
        assertThat(missed).isLessThanOrEqualTo(50);
    }

    @Test
    void soundGroupsSeldomGetAWarning() {
        assertThat(runsThatEver(
                        100, 0, campaign(null, 1), lift -> !lift.warnings().isEmpty()))
                .isLessThanOrEqualTo(5);
    }

    @Test
    void rareClicksInASmallControlGroupAreNoGain() {
        Campaign campaign = campaign(null, 1);
        Control control = new Control(0.05, null);
        assertThat(IntStream.range(0, 200).filter(run -> {
                    SplittableRandom random = new SplittableRandom(run).split();
                    LiftSums sums = new LiftSums();
                    return IntStream.rangeClosed(1, 4000).anyMatch(n -> {
                        long place = random.nextLong();
                        sums.add(
                                0.05,
                                Control.bucket(place),
                                control.holds(place),
                                GroupSums.oneEnded(random.nextDouble() < 0.02 ? 1.0 : 0.0, 0, 0));
                        return n % 200 == 0 && Lift.of(sums, campaign).verdict() == Lift.Verdict.GAIN;
                    });
                }))
                .hasSizeLessThanOrEqualTo(10);
    }

    @Test
    void aChangeOfShareWhileTheLevelMovesIsNoLift() {
        Crowd crowd = new Crowd(1, 50_000);
        crowd.visit(20_000, 1, -2, 0, 0);
        Campaign campaign = campaign(0.5, 1);
        assertThat(Lift.of(crowd.sums, campaign))
                .extracting("reward", "control.decisions")
                .containsExactly(null, 20_000L);
        crowd.visit(20_000, 0.5, -1, 0, 0);
        crowd.visit(20_000, 0.1, 1, 0, 0);
        Lift lift = Lift.of(crowd.sums, campaign);
        assertThat(lift.learning().meanReward() - lift.control().meanReward()).isGreaterThan(1);
        assertThat(lift.reward().estimate()).isCloseTo(0, within(0.02));
        assertThat(lift.compared()).isEqualTo(40_000);
    }

    @Test
    void aLiftThatCostsMoreThanItIsWorthIsALoss() {
        Crowd crowd = new Crowd(1, 50_000);
        crowd.visit(30_000, 0.3, 0, 0.2, 0);
        assertThat(Lift.of(crowd.sums, campaign(null, 2)).verdict()).isEqualTo(Lift.Verdict.GAIN);
        assertThat(Lift.of(crowd.sums, campaign(null, 0.1)).verdict()).isEqualTo(Lift.Verdict.LOSS);
        assertThat(Lift.of(crowd.sums, campaign(0.0, 2)).reward().low()
                        - Lift.of(crowd.sums, campaign(null, 2)).reward().low())
                .as("what an unknown drift takes off the low end")
                .isCloseTo(0.2 / 3, within(0.005));
    }

    @Test
    void aHandfulOfAgentsGivesNoVerdict() {
        Crowd crowd = new Crowd(1, 12);
        crowd.visit(50_000, 0.5, 0, 2, 0);
        assertThat(Lift.of(crowd.sums, campaign(null, 1)).verdict()).isEqualTo(Lift.Verdict.UNCLEAR);
    }

    @Test
    void warnsOfGroupsThatAreRatedUnevenlyOrDoNotFitTheShare() {
        Crowd crowd = new Crowd(1, 50_000);
        crowd.visit(5000, 0.2, 0, 0, 0.2);
        assertThat(Lift.of(crowd.sums, campaign(null, 1)).warnings())
                .singleElement()
                .asString()
                .contains("unrated");

        Crowd guests = new Crowd(1, 50_000);
        guests.visit(5000, 0.2, 0, 0, 0);
        guests.sums.add(0.2, 7, false, new GroupSums(5000, 0, 0, 0, 0, 0));
        assertThat(Lift.of(guests.sums, campaign(null, 1)).warnings())
                .singleElement()
                .asString()
                .contains("does not fit its share of 20.0%");
    }

    @Test
    void raisingTheShareOnlyAddsAgentsAndThePlacesNeverChange() {
        long[] places = IntStream.range(0, 20_000)
                .mapToLong(i -> Control.place("c", "customer-" + i, "e"))
                .toArray();
        assertThat(Arrays.stream(places).filter(new Control(0.1, null)::holds).boxed())
                .hasSizeBetween(1850, 2150)
                .allMatch(new Control(0.11, null)::holds);
        assertThat(Arrays.stream(places).filter(new Control(1, null)::holds)).hasSize(20_000);
        assertThat(Control.place("c", null, "customer-0")).isEqualTo(places[0]).isEqualTo(824965868080367134L);
    }

    private static long runsThatEver(int runs, double effect, Campaign campaign, Predicate<Lift> happens) {
        return IntStream.range(0, runs)
                .filter(run -> {
                    Crowd crowd = new Crowd(run, run % 2 == 0 ? 300 : 3000);
                    return IntStream.range(0, 50).anyMatch(look -> {
                        crowd.visit(LOOK_EVERY, run % 4 < 2 ? 0.1 : 0.5, 0, effect, 0);
                        return happens.test(Lift.of(crowd.sums, campaign));
                    });
                })
                .count();
    }

    private static Campaign campaign(Double drift, double value) {
        RewardRules reward =
                new RewardRules(-5, 5, Duration.ofMinutes(1), RewardRules.Aggregation.FIRST, null, false, null, value);
        Pricing pricing = new Pricing(null, 1, Pricing.UNLIMITED, Pricing.UNLIMITED, Pricing.Period.TOTAL);
        return new Campaign(
                "c",
                NO_CONTEXT,
                ARMS,
                reward,
                new UniformPolicy(NO_CONTEXT, ARMS, reward, 1, 1, null),
                new PolicyOptions(drift, 0, 1),
                pricing,
                new Control(0.1, null));
    }
}
