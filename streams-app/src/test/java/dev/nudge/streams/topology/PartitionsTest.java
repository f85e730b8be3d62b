package dev.nudge.streams.topology;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nudge.bandit.RewardRules;
import dev.nudge.bandit.UniformPolicy;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Cell;
import dev.nudge.bandit.campaign.Pricing;
import dev.nudge.events.Compensation;
import dev.nudge.events.CompensationStatus;
import dev.nudge.events.Context;
import dev.nudge.events.Recommendation;
import dev.nudge.events.Reward;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.budget.Allowance;
import dev.nudge.streams.ledger.Account;
import dev.nudge.streams.messaging.HopMessage;
import dev.nudge.streams.settings.CellPartitioner;
import dev.nudge.streams.store.Store;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.junit.jupiter.api.Test;

/** What partitions do together: the budget, aborted transactions, and instances that differ. */
class PartitionsTest {
    private static final RewardRules STARS = Rig.stars(RewardRules.Aggregation.FIRST, null);
    private static final long OFFER = 400_000;

    private int requests;

    @Property(tries = 5, seed = "12", shrinking = ShrinkingMode.OFF)
    void abortsAndLateMessagesLoseNoMoneyAndMakeNone(@ForAll long seed) {
        Random random = new Random(seed);
        long budget = 24 * OFFER;
        try (PartitionedRig rig = taught(4, budget, Pricing.Period.TOTAL)) {
            Set<String> answered = new HashSet<>();
            for (int step = 0; step < 400; step++) {
                rig.send(Topic.CONTEXTS, context(random.nextBoolean() ? 0 : random.nextInt(10)));
                rig.work(random.nextInt(4), random.nextInt(4) > 0);
                if (step % 5 == 0) {
                    rig.pass(Duration.ofMillis(300));
                    rig.all(Topic.RECOMMENDATIONS).stream()
                            .filter(decision -> decision.getOfferMicros() > 0 && answered.add(decision.getDecisionId()))
                            .forEach(offer -> rig.send(
                                    Topic.REWARDS,
                                    new Reward(offer.getDecisionId(), random.nextInt(3) > 0, null, null)));
                }
            }
            rig.settle();

            assertThat(rig.all(Topic.RECOMMENDATIONS))
                    .extracting(Recommendation::getEventId)
                    .hasSize(requests)
                    .doesNotHaveDuplicates();
            long promised = 0;
            for (Compensation event : rig.all(Topic.COMPENSATIONS)) {
                promised += event.getStatus() == CompensationStatus.OFFERED ? event.getAmountMicros() : 0;
                promised -= event.getStatus() == CompensationStatus.VOID ? event.getAmountMicros() : 0;
                assertThat(promised).isLessThanOrEqualTo(budget);
            }
            long free = IntStream.range(0, 4)
                    .mapToLong(partition -> allowance(rig, partition).free(partition, 4, 0))
                    .sum();
            assertThat(free).isEqualTo(budget - promised).isLessThan(4 * OFFER);
        }
    }

    @Test
    void aSpentBudgetFallsSilentAndAVoidStillReachesThePartitionThatWantsIt() {
        try (PartitionedRig rig = taught(5, 5 * OFFER, Pricing.Period.TOTAL)) {
            assertThat(offersIn(rig, 100, second -> second / 5 % 5)).isEqualTo(5);
            long before = rig.messages(HopMessage.AboutBudget.class);
            assertThat(offersIn(rig, 100, second -> second % 5)).isZero();
            assertThat(rig.messages(HopMessage.AboutBudget.class) - before).isZero();

            rig.answer(offers(rig).get(0), false, null);
            assertThat(offersIn(rig, 10, second -> 3)).isOne();
        }
    }

    @Test
    void aVoidAfterMidnightFreesNothingOnAnyPartition() {
        try (PartitionedRig rig = taught(2, 2 * OFFER, Pricing.Period.DAY)) {
            rig.pass(Duration.ofHours(12).minusMinutes(1));
            assertThat(offersIn(rig, 10, second -> second / 5)).isEqualTo(2);
            List<Recommendation> yesterday = offers(rig);

            rig.pass(Duration.ofMinutes(1));
            rig.answer(yesterday.get(0), false, null);
            assertThat(offersIn(rig, 10, second -> 1)).isEqualTo(2);
            rig.answer(yesterday.get(1), false, null);
            assertThat(offersIn(rig, 10, second -> second % 2)).isZero();
        }
    }

    @Test
    void aVoidAfterTheBudgetWasLoweredFreesOnlyWhatIsUnderTheNewOne() {
        try (PartitionedRig rig = taught(2, 10 * OFFER, Pricing.Period.TOTAL)) {
            List<Recommendation> offers =
                    Stream.generate(() -> rig.decide(context(0))).limit(4).toList();
            rig.move(1, rig.instance(campaign(3 * OFFER, Pricing.Period.TOTAL), 1));
            assertThat(offersIn(rig, 6, second -> second % 2)).isZero();
            rig.answer(offers.get(0), false, null);
            assertThat(offersIn(rig, 6, second -> second % 2)).isZero();
            rig.answer(offers.get(1), false, null);
            assertThat(offersIn(rig, 6, second -> 1)).isOne();
        }
    }

    @Test
    void aContextThatInstancesSendToEachOtherIsForwardedOnceAndThenRefused() {
        Campaign fine = campaign(OFFER, Pricing.Period.TOTAL);
        Campaign coarse = new Campaign(
                "c",
                Rig.CONTEXTS,
                Rig.ARMS,
                STARS,
                new UniformPolicy(Rig.CONTEXTS, Rig.ARMS, STARS, 1, 5, null),
                0,
                Rig.EUROS);
        int ofSquareOne = CellPartitioner.partition("c", new Cell(List.of("Oslo"), 1), 2);
        try (PartitionedRig rig = new PartitionedRig(2, fine)) {
            rig.move(ofSquareOne, rig.instance(coarse, 0));
            rig.send(Topic.CONTEXTS, context(1));
            rig.settle();
            assertThat(rig.messages(HopMessage.Request.class)).isEqualTo(2);
            assertThat(rig.deadLetters())
                    .singleElement()
                    .satisfies(letter ->
                            assertThat(letter.code() + letter.message()).contains("BAD_CONTEXT", "same file"));

            rig.move(1 - ofSquareOne, rig.instance(coarse, 0));
            assertThat(rig.decide(context(1)).getCell())
                    .as("once only the intake differs")
                    .isEqualTo("Oslo/0");
        }
    }

    @Test
    void aCopyThatMissedItsDeletionsSettlesNothingTwice() {
        try (PartitionedRig rig = taught(1, 10 * OFFER, Pricing.Period.TOTAL)) {
            Recommendation offer = rig.decide(Rig.context("returns", 0));
            List<KeyValue<Bytes, byte[]>> stale = List.copyOf(rig.task(0).entries(Store.DECISIONS));
            rig.answer(offer, true, 3.0);
            rig.pass(Duration.ofDays(2));
            Recommendation later = rig.decide(Rig.context("returns", 0));
            int outcomes = rig.all(Topic.OUTCOMES).size();

            rig.task(0).entries(Store.DECISIONS).addAll(stale);
            rig.restart(0);
            rig.pass(Duration.ofSeconds(1));
            rig.settle();
            assertThat(rig.all(Topic.COMPENSATIONS)).noneMatch(event -> event.getStatus() == CompensationStatus.VOID);
            assertThat(rig.all(Topic.OUTCOMES)).hasSize(outcomes);
            assertThat(rig.task(0).entries(Store.DECISIONS)).hasSize(1);
            assertThat(rig.decide(Rig.context("returns", 0)).getDecisionId()).isEqualTo(later.getDecisionId());
        }
    }

    @Test
    void aDecisionMadeAfterTheBrokersClockWasSetBackStillSettles() {
        try (PartitionedRig rig = taught(1, 10 * OFFER, Pricing.Period.TOTAL)) {
            rig.pass(Duration.ofDays(1));
            rig.decide(context(0));
            rig.pass(Duration.ofHours(1));
            rig.settle();
            rig.pass(Duration.ofDays(-1));
            rig.settle();
            rig.restart(0);
            Recommendation offer = rig.decide(context(1));
            rig.answer(offer, true, null);
            assertThat(rig.all(Topic.COMPENSATIONS))
                    .last()
                    .extracting("decisionId", "status")
                    .containsExactly(offer.getDecisionId(), CompensationStatus.PAYABLE);
        }
    }

    /** Sends one context a second, and counts the offers. */
    private long offersIn(PartitionedRig rig, int seconds, IntUnaryOperator cell) {
        return IntStream.range(0, seconds)
                .filter(second -> {
                    rig.pass(Duration.ofSeconds(1));
                    rig.settle();
                    return rig.decide(context(cell.applyAsInt(second))).getOfferMicros() > 0;
                })
                .count();
    }

    /** Each of the ten cells then wants to make offers of 40 cents. */
    private PartitionedRig taught(int partitions, long budget, Pricing.Period period) {
        requests = 0;
        PartitionedRig rig = new PartitionedRig(partitions, campaign(budget, period));
        IntStream.range(0, 10).forEach(cell -> rig.answer(rig.decide(context(cell)), true, 4.2));
        return rig;
    }

    private static List<Recommendation> offers(PartitionedRig rig) {
        return rig.all(Topic.RECOMMENDATIONS).stream()
                .filter(decision -> decision.getOfferMicros() > 0)
                .toList();
    }

    private Context context(int cell) {
        return Rig.context("e" + requests++, cell + 0.5);
    }

    private static Campaign campaign(long budget, Pricing.Period period) {
        return Rig.campaign(STARS, 0, Rig.euros(OFFER, budget, period));
    }

    private static Allowance allowance(PartitionedRig rig, int partition) {
        return rig.task(partition).entries(Store.LEDGER).stream()
                .filter(entry -> entry.key.equals(Account.key("c")))
                .map(entry -> Account.decode(entry.value).allowance())
                .findFirst()
                .orElseThrow();
    }
}
