package dev.nudge.sim.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.nudge.bandit.Axis;
import dev.nudge.bandit.Box;
import dev.nudge.bandit.ContextSpace;
import dev.nudge.bandit.RewardRules;
import dev.nudge.bandit.UniformPolicy;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Pricing;
import dev.nudge.cluster.Deployment;
import dev.nudge.events.Context;
import dev.nudge.events.Recommendation;
import dev.nudge.events.Reward;
import dev.nudge.sim.problem.Behaviour;
import dev.nudge.sim.report.Page;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SimulationTest {
    private static final ContextSpace CONTEXTS =
            new ContextSpace(List.of(new Axis("km", 0, 30)), Map.of("city", List.of("Oslo", "Bergen")));
    private static final Box ARMS = new Box(List.of(new Axis("hour", 8, 22)));
    private static final RewardRules STARS = new RewardRules(1, 5);
    private static final World WORLD = World.over(
            new Campaign(
                    "c",
                    CONTEXTS,
                    ARMS,
                    STARS,
                    new UniformPolicy(CONTEXTS, ARMS, STARS, 0.5, 1, null),
                    0,
                    new Pricing(null, 1, Pricing.UNLIMITED, Pricing.UNLIMITED, Pricing.Period.TOTAL)),
            "ridge",
            new Behaviour(0, 0.5, 0.5));

    /** Answers nothing until it has been sent {@code stallUntil} contexts. */
    private static final class Stalling implements Transport {
        final List<Context> contexts = new ArrayList<>();
        final List<Reward> rewards = new ArrayList<>();
        final int stallUntil;
        Listener listener;
        int answered;

        Stalling(int stallUntil) {
            this.stallUntil = stallUntil;
        }

        @Override
        public void open(Listener to) {
            listener = to;
        }

        @Override
        public void send(Context context) {
            contexts.add(context);
            while (contexts.size() >= stallUntil && answered < contexts.size()) {
                listener.recommended(recommendation(contexts.get(answered++), 0, 0));
            }
        }

        @Override
        public void send(Reward reward) {
            rewards.add(reward);
        }

        @Override
        public void flush() {}

        @Override
        public void close() {}
    }

    @Test
    void aRateKeepsItsScheduleThroughAStallAndTheStallShowsInTheLatency() {
        Result result = new Simulation(WORLD, Load.openLoop(201, 1000), 1, new Stalling(201)).run(sample -> {});
        assertThat(result.total().recommendations()).isEqualTo(201);
        assertThat(result.total().latency().p50())
                .as("the middle round was due 100 ms before the last")
                .isGreaterThan(99);
    }

    @Test
    void aRateWithALimitOnWaitingAgentsSlowsDownThroughAStall() {
        Stalling stalled = new Stalling(Integer.MAX_VALUE);
        Simulation simulation =
                new Simulation(WORLD, new Load(1000, 20, 1e6, Duration.ZERO, 1, RewardDelay.NONE, 0, 0, 0), 1, stalled);
        simulation.run(sample -> simulation.stop());
        assertThat(stalled.contexts).hasSize(20);
    }

    @Test
    void farmersAskTwentyTimesAsOftenAndAcceptEverything() {
        Stalling transport = new Stalling(1);
        new Simulation(
                        WORLD,
                        new Load(
                                6000,
                                10,
                                0,
                                Duration.ZERO,
                                1,
                                RewardDelay.NONE,
                                0.5,
                                0.5,
                                0,
                                new Population(42, 2 / 42.0)),
                        1,
                        transport)
                .run(sample -> {});
        assertThat(transport.contexts.stream().map(Context::getAgentId).distinct())
                .hasSize(42);
        long farmed = transport.contexts.stream()
                .filter(context -> context.getAgentId().contains("farmer"))
                .count();
        assertThat(farmed)
                .isBetween(2800L, 3200L)
                .isEqualTo(
                        transport.rewards.stream().filter(Reward::getAccepted).count());
    }

    @Test
    void aRateThatItCannotKeepIsBlamedOnTheGenerator() {
        assertThat(new Simulation(WORLD, Load.openLoop(20_000, 1e8), 1, new Stalling(1))
                        .run(sample -> {})
                        .generatorLimited())
                .isTrue();
    }

    @Test
    void waitingForTheLastRewardsDoesNotLowerTheRate() {
        RewardDelay delay = new RewardDelay(RewardDelay.Shape.FIXED, Duration.ofMillis(500));
        Load load = new Load(1, 1, 0, Duration.ZERO, 1, delay, 0, 0, 0);
        List<Sample> samples = new ArrayList<>();
        Result result = new Simulation(WORLD, load, 1, new Stalling(1)).run(samples::add);
        assertThat(result.total().rewards()).isEqualTo(1);
        assertThat(result.total().seconds())
                .isPositive()
                .isLessThan(samples.get(samples.size() - 1).seconds());
    }

    @Test
    void aRampClimbsEvenlyToItsRate() {
        Load load = new Load(1, 0, 100, Duration.ofSeconds(10), 1, RewardDelay.NONE, 0, 0, 0);
        assertThat(LongStream.of(0, 125, 500, 600).map(round -> load.dueNanos(round) / 1_000_000))
                .containsExactly(0L, 5000L, 10_000L, 11_000L);
    }

    @Test
    void theSharesAndTheSkewAreWhatWasAskedFor() {
        Stalling service = new Stalling(1);
        Load load = new Load(10_000, 10, 0, Duration.ZERO, 4, RewardDelay.NONE, 0.2, 0.1, 0.3);
        Result result = new Simulation(WORLD, load, 1, service).run(sample -> {});
        assertThat(service.contexts)
                .hasSizeBetween(12_800, 13_200)
                .allMatch(
                        c -> c.getEventId().startsWith("sim-") && c.getAgentId().startsWith("sim-"));
        assertThat(result.total().rewards()).isBetween(8850L, 9150L);
        assertThat(result.total().ratings()).isBetween(6800L, 7200L);
        assertThat(service.contexts.stream()
                        .mapToDouble(c -> c.getFeatures().get("km"))
                        .average()
                        .orElseThrow())
                .isCloseTo(30 / 5.0, within(0.3));
    }

    @ParameterizedTest
    @EnumSource(RewardDelay.Shape.class)
    void everyDelayHasItsMean(RewardDelay.Shape shape) {
        RewardDelay delay = new RewardDelay(shape, Duration.ofSeconds(2));
        Random random = new Random(1);
        assertThat(LongStream.generate(() -> delay.nextNanos(random))
                                .limit(50_000)
                                .average()
                                .orElseThrow()
                        / 1e9)
                .isCloseTo(2, within(0.05));
    }

    @Test
    void anAgentTakesAnOfferThatCoversTheGapAndIsFlatteredByIt() {
        Agents agents = new Agents(WORLD, Load.closedLoop(1, 1), 1);
        Agents.Visit visit = agents.visit(0);
        assertThat(agents.answer(visit, recommendation(visit.context(), 0.2, 190_000))
                        .getAccepted())
                .isFalse();
        double unpaid =
                agents.answer(visit, recommendation(visit.context(), 0, 0)).getReward();
        assertThat(agents.answer(visit, recommendation(visit.context(), 0.2, 200_000))
                        .getReward())
                .isCloseTo(unpaid + 0.1, within(1e-9));
    }

    @Test
    void aLongRunsReportStaysSmallAndKeepsItsWorstMoment() {
        Deployment nowhere = new Deployment("n", Map.of("bootstrap.servers", "127.0.0.1:1"));
        try (LoadReport report = new LoadReport(WORLD.campaign(), nowhere)) {
            Sample last = Sample.START;
            for (int i = 1; i <= 5000; i++) {
                last = new Sample(i, i, i, i, i, i, i, i, i, new Latency(1, 1, i == 1233 ? 987_654 : 2, 3, 4));
                report.accept(last);
            }
            Page page = report.page(new Result(last, List.of(last), true));
            assertThat(page.csv().lines().filter(line -> line.contains("p99")))
                    .hasSizeBetween(300, 600)
                    .anyMatch(line -> line.contains("987654"));
            assertThat(page.html()).contains("generator itself", "no plot of lag");
        }
    }

    @Test
    void anIntervalWithNoAnswerIsNotDrawnAsOneWithNoLatency() {
        Deployment nowhere = new Deployment("n", Map.of("bootstrap.servers", "127.0.0.1:1"));
        try (LoadReport report = new LoadReport(WORLD.campaign(), nowhere)) {
            Sample stalled = new Sample(1, 9, 0, 0, 0, 0, 0, 0, 0, Sample.START.latency());
            report.accept(stalled);
            assertThat(report.page(new Result(stalled, List.of(stalled), false)).csv())
                    .contains("contexts sent")
                    .doesNotContain("p50");
        }
    }

    private static Recommendation recommendation(Context context, double gap, long offerMicros) {
        Recommendation recommendation = new Recommendation();
        recommendation.setEventId(context.getEventId());
        recommendation.setDecisionId(context.getEventId());
        recommendation.setArm(Map.of("hour", 8.0));
        recommendation.setGap(gap);
        recommendation.setOfferMicros(offerMicros);
        return recommendation;
    }
}
