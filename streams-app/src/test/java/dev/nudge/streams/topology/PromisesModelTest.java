package dev.nudge.streams.topology;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nudge.bandit.RewardRules;
import dev.nudge.bandit.campaign.Pricing;
import dev.nudge.events.Limit;
import dev.nudge.events.Recommendation;
import dev.nudge.events.Reward;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.store.Store;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

/** Random interleavings of contexts, repeats, rewards and time, against the promises written as plainly as possible. */
public class PromisesModelTest {
    private static final long MAX_OFFER = 3_000_000;
    private static final long BUDGET = 8_000_000;

    /** What the promises say about one decision. */
    private static final class Expected {
        final Recommendation made;
        final Set<String> rewardIds = new HashSet<>();
        Boolean accepted;
        Double rating;
        boolean ended;

        Expected(Recommendation made) {
            this.made = made;
        }
    }

    private final List<Expected> all = new ArrayList<>();
    private final Map<String, Expected> byEventId = new HashMap<>();
    private final List<String> money = new ArrayList<>();
    private final List<String> outcomes = new ArrayList<>();
    private final List<String> deadLetters = new ArrayList<>();
    private Rig rig;
    private boolean sum;
    private long promised;

    @Property(tries = 15, seed = "20301", shrinking = ShrinkingMode.OFF)
    void thePipelineDoesWhatTheModelDoes(@ForAll long seed, @ForAll boolean summing) throws IOException {
        new PromisesModelTest().play(new Random(seed), summing);
    }

    private void play(Random random, boolean summing) throws IOException {
        sum = summing;
        RewardRules rules = Rig.stars(sum ? RewardRules.Aggregation.SUM : RewardRules.Aggregation.FIRST, null);
        try (Rig started = new Rig(Rig.campaign(rules, 0, Rig.euros(MAX_OFFER, BUDGET, Pricing.Period.TOTAL)))) {
            rig = started;
            for (int step = 0; step < 200; step++) {
                int move = random.nextInt(10);
                if (move < 3 || all.isEmpty()) {
                    context("e" + random.nextInt(12));
                } else if (move < 8) {
                    Expected target = all.get(Math.max(0, all.size() - 1 - random.nextInt(8)));
                    Double rating = random.nextInt(4) == 0 ? null : (Double) (random.nextInt(12) / 2.0);
                    reward(
                            target,
                            random.nextInt(5) > 0,
                            rating,
                            random.nextBoolean() ? null : "r" + random.nextInt(2));
                } else if (move == 8) {
                    rig.pass(Rig.WINDOW
                            .dividedBy(4)
                            .multipliedBy(random.nextInt(3))
                            .plusMillis(random.nextInt(2)));
                } else {
                    watermark();
                }
                compare();
            }
            rig.pass(Rig.WINDOW);
            watermark();
            compare();
            assertThat(all).allMatch(decision -> decision.ended);
            assertThat(rig.entries(Store.DECISIONS)).isEmpty();
            assertThat(rig.entries(Store.REPEATS)).isEmpty();
        }
    }

    private void context(String eventId) {
        Recommendation got = rig.decide(Rig.context(eventId, 0));
        Expected known = byEventId.get(eventId);
        if (known != null && !rig.now().isAfter(known.made.getExpiresAt())) {
            assertThat(got)
                    .isEqualTo(Recommendation.newBuilder(known.made)
                            .setRepeat(true)
                            .setAnswered(known.accepted != null)
                            .build());
            return;
        }
        assertThat(all).noneMatch(earlier -> earlier.made.getDecisionId().equals(got.getDecisionId()));
        assertThat(got)
                .extracting("repeat", "answered", "expiresAt")
                .containsExactly(false, false, rig.now().plus(Rig.WINDOW));
        promised += got.getOfferMicros();
        assertThat(got.getOfferMicros()).isBetween(0L, MAX_OFFER);
        assertThat(promised).isLessThanOrEqualTo(BUDGET);
        if (got.getLimitedBy() == Limit.BUDGET) {
            assertThat(BUDGET - promised + got.getOfferMicros())
                    .as("voided money can be offered again")
                    .isLessThan(MAX_OFFER);
        }
        Expected decision = new Expected(got);
        all.add(decision);
        byEventId.put(eventId, decision);
        pay(decision, "OFFERED", null);
    }

    private void reward(Expected decision, boolean accepted, Double rating, String rewardId) {
        rig.send(Topic.REWARDS, new Reward(decision.made.getDecisionId(), accepted, rating, rewardId), rig.now());
        if (rig.now().isAfter(decision.made.getExpiresAt())) {
            deadLetters.add("UNKNOWN_DECISION");
            return;
        }
        if (accepted && rating != null && rating > 5) {
            deadLetters.add("BAD_REWARD");
            return;
        }
        if (decision.accepted == null) {
            decision.accepted = accepted;
            pay(decision, accepted ? "PAYABLE" : "VOID", accepted ? null : "DECLINED");
            if (!accepted) {
                end(decision, "DECLINED");
            }
        }
        if (!decision.ended && accepted && rating != null && (rewardId == null || decision.rewardIds.add(rewardId))) {
            decision.rating = Math.min(5, Objects.requireNonNullElse(decision.rating, 0.0) + rating);
            if (!sum) {
                end(decision, "REWARDED");
            }
        }
    }

    /** Nothing can be appended at or before a watermark afterwards. */
    private void watermark() {
        rig.tick();
        for (Expected decision : all) {
            if (!decision.ended && !decision.made.getExpiresAt().isAfter(rig.now())) {
                if (decision.accepted == null) {
                    pay(decision, "VOID", "EXPIRED");
                }
                end(
                        decision,
                        decision.rating != null ? "REWARDED" : decision.accepted != null ? "ACCEPTED" : "EXPIRED");
            }
        }
        rig.pass(Duration.ofMillis(1));
    }

    private void pay(Expected decision, String status, String reason) {
        promised -= status.equals("VOID") ? decision.made.getOfferMicros() : 0;
        if (decision.made.getOfferMicros() > 0) {
            money.add(line(decision.made.getDecisionId(), status, reason, decision.made.getOfferMicros()));
        }
    }

    private void end(Expected decision, String status) {
        decision.ended = true;
        long paid = Objects.equals(decision.accepted, true) ? decision.made.getOfferMicros() : 0;
        outcomes.add(line(decision.made.getDecisionId(), status, decision.rating, paid));
    }

    private void compare() {
        assertThat(rig.read(Topic.COMPENSATIONS).stream()
                        .map(c -> line(c.getDecisionId(), c.getStatus(), c.getReason(), c.getAmountMicros())))
                .containsExactlyInAnyOrderElementsOf(money);
        assertThat(rig.read(Topic.OUTCOMES).stream()
                        .map(o -> line(o.getDecisionId(), o.getStatus(), o.getReward(), o.getPaidMicros())))
                .containsExactlyInAnyOrderElementsOf(outcomes);
        assertThat(rig.deadLetterCodes()).isEqualTo(deadLetters);
        List.of(money, outcomes, deadLetters).forEach(List::clear);
    }

    private static String line(Object... parts) {
        return Arrays.toString(parts);
    }
}
