package dev.nudge.audit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nudge.audit.Breach.Kind;
import dev.nudge.events.Compensation;
import dev.nudge.events.CompensationStatus;
import dev.nudge.events.Context;
import dev.nudge.events.Group;
import dev.nudge.events.Recommendation;
import dev.nudge.events.Reward;
import dev.nudge.schemas.DeadLetter;
import dev.nudge.schemas.Topic;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Starts from a history that keeps every promise, breaks one thing, and expects the audit to name it. */
class PlantedBreachTest {
    private static final Instant NOON = Story.NOON;

    @TempDir
    Path folder;

    static Stream<Arguments> plants() {
        DeadLetter letter = new DeadLetter("UNREADABLE", "", "contexts", 0, 99, false);
        return Stream.of(
                plant(
                        Kind.LOST_INPUT,
                        h -> h.paid.drop(h.paid.decision, h.paid.offer, h.paid.settlement, h.paid.outcome)),
                plant(Kind.LOST_INPUT, h -> {
                    h.expired.drop(h.expired.settlement, h.expired.outcome);
                    h.expired.events.add(h.expired.reward);
                }),
                plant(Kind.DECISION_WITHOUT_CONTEXT, h -> h.paid.drop(h.paid.context)),
                plant(
                        Kind.DECISION_WITHOUT_CONTEXT,
                        h -> h.letters.add(new DeadLetter("BAD_CONTEXT", "", "contexts", 0, 0, false))),
                plant(Kind.DEAD_LETTER_TWICE, h -> h.letters.addAll(List.of(letter, letter))),
                plant(Kind.OUTCOME_TWICE, h -> h.paid.events.add(h.paid.outcome)),
                plant(Kind.OUTCOME_MISSING, h -> h.paid.drop(h.paid.outcome)),
                plant(Kind.OUTCOME_MISSING, h -> h.expired.drop(h.expired.outcome)),
                plant(Kind.NO_SUCH_DECISION, h -> h.paid.drop(h.paid.context, h.paid.decision)),
                plant(
                        Kind.DECIDED_TWICE,
                        h -> h.paid.events.addAll(List.of(
                                h.paid.context,
                                Recommendation.newBuilder(h.expired.decision)
                                        .setEventId("paid")
                                        .setDecisionId("second")
                                        .setOfferMicros(0)
                                        .build()))),
                plant(
                        Kind.REPEAT_DIFFERS,
                        h -> h.paid.events.addAll(List.of(
                                h.paid.context,
                                Recommendation.newBuilder(h.paid.decision)
                                        .setRepeat(true)
                                        .setOfferMicros(1)
                                        .build()))),
                plant(
                        Kind.OFFERED_TWICE,
                        h -> h.expired.events.add(Compensation.newBuilder(h.expired.offer)
                                .setBudgetMicros(null)
                                .build())),
                plant(Kind.SETTLED_TWICE, h -> h.paid.events.add(h.paid.settlement)),
                plant(Kind.OFFER_MISSING, h -> h.paid.drop(h.paid.offer)),
                plant(Kind.SETTLEMENT_MISSING, h -> h.paid.drop(h.paid.settlement)),
                plant(Kind.AMOUNT_DIFFERS, h -> h.paid.settlement.setAmountMicros(61)),
                plant(Kind.AMOUNT_DIFFERS, h -> h.declined.outcome.setPaidMicros(60)),
                plant(Kind.WRONG_SETTLEMENT, h -> h.paid.settlement.setStatus(CompensationStatus.VOID)),
                plant(
                        Kind.WRONG_SETTLEMENT,
                        h -> h.paid.rewardAt = h.paid.decision.getExpiresAt().plusMillis(1)),
                plant(Kind.WRONG_SETTLEMENT, h -> h.paid.events.add(0, new Reward("paid", false, null, null))),
                plant(Kind.WRONG_REWARD, h -> h.paid.events.add(0, new Reward("paid", true, 1.0, null))),
                plant(Kind.WRONG_OUTCOME, h -> h.declined.reward.setAccepted(true)),
                plant(Kind.EXPIRED_EARLY, h -> h.expired.outcome.setTimestamp(NOON.plusSeconds(200))),
                plant(Kind.REWARD_IN_TIME_IGNORED, h -> h.expired.events.add(h.expired.reward)),
                plant(Kind.OVER_MAX_OFFER, h -> h.paid.offer.setMaxOfferMicros(59L)),
                plant(Kind.OVER_BUDGET, h -> h.declined.settlement.setTimestamp(NOON.plusSeconds(121))),
                plant(Kind.WRONG_PERIOD, h -> h.paid.settlement.setPeriod("2030-01-02")),
                plant(
                        Kind.WRONG_PERIOD,
                        h -> h.owner.put(
                                "c", new OwnerRules.OfCampaign("DAY", ZoneId.of("Pacific/Auckland"), List.of()))),
                plant(Kind.OVER_PER_AGENT, h -> h.limit("farmer", span(0, 99, false, 119))),
                plant(Kind.OFFER_WITHOUT_AGENT, h -> h.limit(null, span(0, 99, false, 999))),
                plant(
                        Kind.OFFER_WHILE_PAUSED,
                        h -> h.limit(null, span(0, 1, false, Long.MAX_VALUE), span(1, 2, true, Long.MAX_VALUE))),
                plant(
                        Kind.OLD_SETTINGS,
                        h -> h.limit(
                                null,
                                new OwnerRules.Span(
                                        0,
                                        Long.MAX_VALUE,
                                        false,
                                        new OwnerRules.Limits(129, false, 60, Long.MAX_VALUE),
                                        null))),
                plant(
                        Kind.OVER_BUDGET,
                        h -> h.limit(
                                null,
                                new OwnerRules.Span(
                                        0,
                                        Long.MAX_VALUE,
                                        false,
                                        new OwnerRules.Limits(130, true, 60, Long.MAX_VALUE),
                                        null))),
                plant(Kind.OTHER_AGENTS_DECISION, h -> h.paid.context.setAgentId("somebody else")),
                plant(Kind.CONTROL_PAID, h -> h.paid.decision.setGroup(Group.CONTROL)),
                plant(Kind.GROUP_CHANGED, h -> {
                    h.limit("a");
                    h.paid.outcome.setControlShare(0.1);
                    h.paid.outcome.setGroup(Group.CONTROL);
                    h.declined.outcome.setControlShare(0.2);
                }),
                plant(Kind.NOT_THE_BASELINE, h -> {
                    h.expired.drop(h.expired.offer, h.expired.settlement);
                    h.expired.decision.setGroup(Group.CONTROL);
                    h.expired.decision.setGap(0);
                    h.expired.decision.setOfferMicros(0);
                    h.expired.context.setBaselineArm(Map.of("a", 0.6));
                }),
                plant(Kind.OUTSIDE_LIMITS, h -> h.paid.context.setArmMax(Map.of("a", 0.4))),
                plant(Kind.OUTSIDE_LIMITS, h -> {
                    h.paid.decision.setGreedyItem("x");
                    h.paid.context.setExcludedItems(List.of("x"));
                }),
                plant(Kind.WRONG_REWARD, h -> h.paid.reward.setReward(9.0)));
    }

    private static OwnerRules.Span span(int fromMinute, int untilMinute, boolean paused, long perAgentMicros) {
        return new OwnerRules.Span(
                NOON.plusSeconds(60L * fromMinute).toEpochMilli(),
                NOON.plusSeconds(60L * untilMinute).toEpochMilli(),
                paused,
                new OwnerRules.Limits(130, false, 60, perAgentMicros),
                null);
    }

    @Test
    void aVoidFreesAnAgentsMoneyAndALimitBindsOnlyOnceItIsConfirmed() {
        Stories history = new Stories();
        history.limit("farmer", span(0, 99, false, 120), span(1, 99, true, 1));
        assertThat(audit(history, 0, retention -> {}).breaches()).isEmpty();
    }

    @Test
    void aClippedRatingAndAGrowingControlGroupAreNoBreach() {
        Stories history = new Stories();
        history.limit(
                "a", new OwnerRules.Span(0, Long.MAX_VALUE, false, OwnerRules.Limits.NONE, new OwnerRules.Range(1, 4)));
        history.paid.reward.setReward(9.0);
        history.paid.outcome.setControlShare(0.1);
        history.declined.outcome.setControlShare(0.2);
        history.declined.outcome.setGroup(Group.CONTROL);
        assertThat(audit(history, 0, retention -> {}).breaches()).isEmpty();
    }

    @Test
    void theUntouchedHistoryIsClean() {
        Findings findings = audit(new Stories(), 0, retention -> {});
        assertThat(findings.breaches()).isEmpty();
        assertThat(findings.json().toString())
                .contains("\"decisions\":3", "\"payableMicros\":60", "\"voidMicros\":120", "\"open\":0");
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("plants")
    void isCaught(Kind kind, Consumer<Stories> plant) {
        Stories history = new Stories();
        plant.accept(history);
        assertThat(audit(history, 0, retention -> {}).breaches())
                .extracting(Breach::kind)
                .containsOnly(kind);
    }

    @Test
    void aContextThatMayStillBeInTheHopIsPending() {
        Stories history = new Stories();
        history.paid.events.add(new Context("c", "waiting", null, Map.of(), Map.of()));
        Findings findings = audit(history, 1, retention -> {});
        assertThat(findings.breaches()).isEmpty();
        assertThat(findings.get(Findings.Total.PENDING)).isOne();
    }

    @Test
    void retentionExcusesOnlyWhatIsOlderThanItsCut() {
        Stories history = new Stories();
        history.paid.drop(history.paid.offer);
        history.expired.drop(history.expired.offer);
        Findings findings = audit(
                history,
                0,
                retention -> retention.startsAt(
                        Topic.COMPENSATIONS, NOON.plusSeconds(5).toEpochMilli()));
        assertThat(findings.breaches()).extracting(Breach::id).containsExactly("expired");
    }

    private static Arguments plant(Kind kind, Consumer<Stories> plant) {
        return Arguments.of(kind, plant);
    }

    private Findings audit(Stories history, long inHop, Consumer<Retention> cuts) {
        try (Evidence evidence = new Evidence(folder)) {
            history.letters.forEach(evidence::add);
            cuts.accept(evidence.retention());
            long offset = 0;
            for (Story story : List.of(history.paid, history.declined, history.expired)) {
                for (SpecificRecord event : story.events) {
                    Topic<?> topic = Topic.ALL.stream()
                            .filter(each -> each.type().isInstance(event))
                            .findFirst()
                            .orElseThrow();
                    add(
                            evidence,
                            topic,
                            event,
                            offset++,
                            event instanceof Reward ? story.rewardAt : story.decision.getTimestamp());
                }
            }
            return evidence.judge(inHop, new OwnerRules(history.owner, 0));
        }
    }

    private static <T extends SpecificRecord> void add(
            Evidence evidence, Topic<T> topic, SpecificRecord event, long offset, Instant at) {
        evidence.add(
                topic,
                new Seen<>(
                        topic.type().cast(event),
                        0,
                        offset,
                        at.toEpochMilli(),
                        true,
                        evidence.deadLetter(topic.suffix(), 0, offset)));
    }
}
