package dev.nudge.audit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nudge.audit.Breach.Kind;
import dev.nudge.events.Compensation;
import dev.nudge.events.CompensationStatus;
import dev.nudge.events.Context;
import dev.nudge.events.Outcome;
import dev.nudge.events.OutcomeStatus;
import dev.nudge.events.Recommendation;
import dev.nudge.events.Reward;
import dev.nudge.events.VoidReason;
import dev.nudge.schemas.DeadLetter;
import dev.nudge.schemas.Topic;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashMap;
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
    private static final Instant NOON = Instant.parse("2030-01-01T12:00:00Z");
    private static final Duration WINDOW = Duration.ofMinutes(10);

    @TempDir
    Path folder;

    /** The events of one decision. */
    static final class Story {
        final Context context;
        final Recommendation decision;
        final Compensation offer;
        final Compensation settlement;
        final Reward reward;
        final Outcome outcome;
        final List<SpecificRecord> events = new ArrayList<>();
        Instant rewardAt;

        Story(String id, int minute, OutcomeStatus status) {
            Instant at = NOON.plus(Duration.ofMinutes(minute));
            boolean taken = status == OutcomeStatus.REWARDED;
            Instant end = status == OutcomeStatus.EXPIRED ? at.plus(WINDOW) : at.plusSeconds(5);
            Map<String, Double> arm = Map.of("a", 0.5);
            context = new Context("c", id, null, Map.of(), Map.of());
            decision = new Recommendation(
                    "c",
                    "0",
                    id,
                    id,
                    null,
                    null,
                    at,
                    arm,
                    arm,
                    null,
                    null,
                    1.0,
                    0.5,
                    60L,
                    null,
                    at.plus(WINDOW),
                    false,
                    false);
            offer = new Compensation(
                    "c",
                    "0",
                    id,
                    id,
                    null,
                    null,
                    at,
                    CompensationStatus.OFFERED,
                    60L,
                    0.5,
                    null,
                    "2030-01-01",
                    130L,
                    60L);
            settlement = Compensation.newBuilder(offer)
                    .setTimestamp(end)
                    .setStatus(taken ? CompensationStatus.PAYABLE : CompensationStatus.VOID)
                    .setReason(taken ? null : VoidReason.valueOf(status.name()))
                    .build();
            reward = new Reward(id, taken, taken ? 4.0 : null, null);
            rewardAt = at.plusSeconds(4);
            outcome = new Outcome(
                    "c",
                    "0",
                    id,
                    id,
                    null,
                    null,
                    end,
                    status,
                    Map.of(),
                    Map.of(),
                    arm,
                    null,
                    reward.getReward(),
                    reward.getReward(),
                    0.5,
                    taken ? 60L : 0L);
            events.addAll(List.of(context, decision, offer, settlement, outcome));
            if (status != OutcomeStatus.EXPIRED) {
                events.add(reward);
            }
        }

        void drop(SpecificRecord... lost) {
            events.removeAll(List.of(lost));
        }
    }

    /** Three offers of 60 under a budget of 130, which works because the second is declined before the third is made. */
    static final class Stories {
        final Story paid = new Story("paid", 0, OutcomeStatus.REWARDED);
        final Story declined = new Story("declined", 1, OutcomeStatus.DECLINED);
        final Story expired = new Story("expired", 2, OutcomeStatus.EXPIRED);
        final Map<String, OwnerRules.OfCampaign> owner = new HashMap<>();
        final List<DeadLetter> letters = new ArrayList<>();

        void limit(String agentId, OwnerRules.Span... spans) {
            owner.put("c", new OwnerRules.OfCampaign("DAY", ZoneOffset.UTC, List.of(spans)));
            Stream.of(paid, declined, expired)
                    .forEach(story -> story.events.stream()
                            .filter(event -> !(event instanceof Reward))
                            .forEach(event -> event.put(
                                    event.getSchema().getField("agentId").pos(), agentId)));
        }
    }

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
                                        new OwnerRules.Limits(129, false, 60, Long.MAX_VALUE)))),
                plant(
                        Kind.OVER_BUDGET,
                        h -> h.limit(
                                null,
                                new OwnerRules.Span(
                                        0,
                                        Long.MAX_VALUE,
                                        false,
                                        new OwnerRules.Limits(130, true, 60, Long.MAX_VALUE)))),
                plant(Kind.OTHER_AGENTS_DECISION, h -> h.paid.context.setAgentId("somebody else")));
    }

    private static OwnerRules.Span span(int fromMinute, int untilMinute, boolean paused, long perAgentMicros) {
        return new OwnerRules.Span(
                NOON.plusSeconds(60L * fromMinute).toEpochMilli(),
                NOON.plusSeconds(60L * untilMinute).toEpochMilli(),
                paused,
                new OwnerRules.Limits(130, false, 60, perAgentMicros));
    }

    @Test
    void aVoidFreesAnAgentsMoneyAndALimitBindsOnlyOnceItIsConfirmed() {
        Stories history = new Stories();
        history.limit("farmer", span(0, 99, false, 120), span(1, 99, true, 1));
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
